package notice

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/mail"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// sendBatch is how many mails share a connection.
const sendBatch = 20

func (s *Service) sendDue(ctx context.Context, lease *event.Lease) (failure error) {
	for ctx.Err() == nil {
		due, err := s.due(ctx, failure == nil)
		if len(due) == 0 {
			return cmp.Or(failure, err)
		}
		if failure == nil {
			if due, failure = s.sendAll(ctx, lease, due); len(due) == 0 {
				continue
			}
		}
		// In an outage every urgent mail is postponed, so that each can become a task.
		err = lease.UpdateFor(ctx, locksOf(due...), func(tx *event.Tx) (err error) {
			for i := 0; i < len(due) && err == nil; i++ {
				err = postpone(tx, due[i])
			}
			return err
		})
		if err != nil {
			return errors.Join(failure, err)
		}
	}
	return ctx.Err()
}

// due returns the next urgent mails. If there are none and others is set, it returns the next other mails.
func (s *Service) due(ctx context.Context, others bool) ([]*queuedMail, error) {
	first := func(urgent bool) ([]*queuedMail, error) {
		return outbox.First(s.db.Read(ctx), sendBatch, db.Where("urgent = ? AND due_at <= ?", urgent, s.db.Now()), db.Asc("due_at"))
	}
	if urgent, err := first(true); len(urgent) > 0 || err != nil || !others {
		return urgent, err
	}
	return first(false)
}

// sendAll sends mails over one connection. It stops at a failure that is not
// specific to one mail, and returns the mails that are left.
func (s *Service) sendAll(ctx context.Context, lease *event.Lease, due []*queuedMail) (left []*queuedMail, err error) {
	var session *mail.Session
	for i, m := range due {
		if why := s.obstacle(m); why != "" {
			if err := lease.UpdateFor(ctx, locksOf(m), func(tx *event.Tx) error { return giveUp(tx, m, task.Because(why)) }); err != nil {
				return due[i:], err
			}
			continue
		}
		if session == nil {
			if session, err = s.options.Server.Connect(ctx, s.options.From); err != nil {
				return due[i:], fmt.Errorf("connect to the mail server: %w", err)
			}
			defer session.Close()
		}
		if err := s.send(ctx, session, m); err != nil {
			return due[i:], err
		}
	}
	return nil, nil
}

// obstacle says why a mail must not be tried, or is empty.
func (s *Service) obstacle(m *queuedMail) value.Message {
	switch {
	case m.epoch != s.options.Log.Epoch():
		return msgRestored
	case s.options.Server == nil:
		return msgNoServer
	default:
		return ""
	}
}

func (s *Service) send(ctx context.Context, session *mail.Session, m *queuedMail) error {
	message, err := s.compose(ctx, m)
	if err != nil {
		return err
	}
	if message != nil {
		err = session.Send(*message)
	}
	rejection, rejected := errors.AsType[*mail.Rejection](err)
	if err != nil && !rejected {
		return fmt.Errorf("send mail: %w", err)
	}
	// This is stored even at shutdown or without the lease, or the mail would go again.
	return s.options.Log.UpdateFor(context.WithoutCancel(ctx), locksOf(m), func(tx *event.Tx) error {
		switch {
		case !rejected:
			return markSent(tx, m)
		case rejection.Permanent():
			return giveUp(tx, m, task.Because(msgRejected, strconv.Itoa(rejection.Code)))
		default:
			return postpone(tx, m)
		}
	})
}

// compose returns nil where there is no longer anything to send.
func (s *Service) compose(ctx context.Context, m *queuedMail) (*mail.Message, error) {
	if m.isCode() {
		return s.composeCode(ctx, m)
	}
	n, err := noticeOf(s.db.Read(ctx), m)
	if n == nil {
		return nil, err
	}
	c := n.content
	return s.message(m.id, m.recipient, c.Name, languageWithCode(c.Language), c.Texts[c.Language]), nil
}

func (s *Service) message(id, to, name string, l value.Language, t text) *mail.Message {
	framed := s.options.Templates.render(frame, l, fields{"title": t.Title, "body": t.Body, "name": name, "sender": s.options.From.Name()})
	return &mail.Message{ID: id, To: to, Subject: framed.Title, Body: framed.Body + "\n", Date: s.db.Now()}
}
