package debit

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	checkWatcher = "micropayment.sessions"
	// refreshTimeout is how long a write that has succeeded waits to see its effect.
	refreshTimeout = 2 * time.Second
	// maxRounds bounds the reading of a session that keeps changing.
	maxRounds = 4
)

var (
	checks = queue[Session]{sessions, "id", "check_at", func(s *Session) value.ID { return s.ID }}

	errKeptChanging = errors.New("the session kept changing while it was read")
)

// update is event.Log.UpdateFor, or a lease's.
type update func(context.Context, []value.ID, func(*event.Tx) error) error

func (s *Service) checkDue(ctx context.Context, lease *event.Lease) error {
	return checks.drain(ctx, s.db, func(session *Session) error {
		asked := s.db.Now()
		err := s.check(ctx, lease.UpdateFor, session, session.checkAt.Equal(dueFirst) || session.failures > 0)
		if err == nil || isInterruption(ctx, err) {
			return err
		}
		if err := lease.UpdateFor(ctx, []value.ID{session.PersonID}, func(tx *event.Tx) error { return s.postpone(tx, session, asked, err) }); err != nil {
			return err
		}
		return postponedError{fmt.Errorf("check %s: %w", session.ID, err)}
	})
}

// isInterruption reports a failure that has nothing to do with what was asked for.
func isInterruption(ctx context.Context, err error) bool {
	return ctx.Err() != nil || errors.Is(err, connectors.ErrBreakerOpen) || errors.Is(err, connectors.ErrPaused)
}

// postpone moves a session whose check failed out of the others' way.
func (s *Service) postpone(tx *event.Tx, before *Session, asked time.Time, cause error) error {
	session, err := unchanged(tx, before)
	if session == nil {
		return err
	}
	session.checkAt = new(asked.Add(s.retryAfter(session.failures)))
	if errors.Is(cause, connectors.ErrNotFound) && session.Status != Approved {
		session.checkAt = nextCheck(session, asked, s.sweep)
	}
	session.failures++
	return saveWithoutEvent(tx, session)
}

func unchanged(r db.Reader, before *Session) (*Session, error) {
	return sessions.Find(r, db.Eq("id", before.ID), db.Eq("person_id", before.PersonID), db.Eq("revision", before.revision))
}

// check stores what Micropayment says of a session, unless a write or a
// notification came in between; the session is then due again.
func (s *Service) check(ctx context.Context, update update, before *Session, thorough bool) error {
	// The answer is no newer than the question, however long it takes to arrive.
	asked := s.db.Now()
	after, err := s.fetch(ctx, *before, thorough)
	if err != nil {
		return err
	}
	changed := !reflect.DeepEqual(after, before)
	return update(ctx, []value.ID{before.PersonID}, func(tx *event.Tx) error {
		if stored, err := unchanged(tx, before); stored == nil {
			return err
		}
		after.AsOf, after.checkAt, after.failures = &asked, nextCheck(after, asked, s.sweep), 0
		if changed {
			return save(tx, after)
		}
		return saveWithoutEvent(tx, after)
	})
}

// Refresh stores how an approved debit stands now, as a decision
// about money needs. It leaves any other id alone.
func (s *Service) Refresh(ctx context.Context, id value.ID) error {
	session, err := Find(s.db.Read(ctx), id)
	if session == nil || !session.Status.Presented() && session.Status != Approved {
		return err
	}
	if err := s.Configured(); err != nil {
		return err
	}
	return s.confirm(ctx, session)
}

// confirm returns when what is stored is no older than this call. One check is not
// enough for that, since a notification or the watcher can discard its result.
func (s *Service) confirm(ctx context.Context, session *Session) (err error) {
	since := s.db.Now()
	for range maxRounds {
		if err := s.check(ctx, s.log.UpdateFor, session, true); err != nil {
			return err
		}
		if session, err = s.stored(ctx, session.ID); err != nil || !value.OrZero(session.AsOf).Before(since) {
			return err
		}
	}
	return errKeptChanging
}

// refresh lets a mutation answer with its effect. If it fails, the watcher catches up.
func (s *Service) refresh(ctx context.Context, id value.ID) {
	ctx, cancel := context.WithTimeout(ctx, refreshTimeout)
	defer cancel()
	if session, err := s.stored(ctx, id); err == nil {
		_ = s.confirm(ctx, session)
	}
}

// fetch returns a session as Micropayment has it. It reads until a round brings no
// new transaction, so that status, open amount and transactions are of one moment.
// Unless thorough, it lists them only if the status or the open amount has moved.
func (s *Service) fetch(ctx context.Context, session Session, thorough bool) (*Session, error) {
	now := s.db.Now()
	if session.key == "" {
		session.markMissing(now)
		return &session, nil
	}
	for range maxRounds {
		theirs, err := s.client.GetSession(ctx, session.key)
		unconfirmed := session.Status == AwaitingApproval || session.Status.Void()
		if unconfirmed && errors.Is(err, connectors.ErrNotFound) || session.overwrittenBy(theirs) {
			session.markMissing(now)
			return &session, nil
		}
		if err != nil {
			return nil, err
		}
		status := statusOf(theirs.Status)
		thorough = thorough || status != session.Status || theirs.OpenAmount == nil || *theirs.OpenAmount != value.OrZero(session.openCents)
		var added []micropayment.Transaction
		if thorough && (status.Presented() || status == Unknown) {
			if added, err = s.newTransactions(ctx, &session); err != nil {
				return nil, err
			}
		}
		if session.Absorb(theirs, added, now); len(added) == 0 {
			return &session, nil
		}
	}
	return nil, errKeptChanging
}

// markMissing deals with an unconfirmed session that Micropayment no longer has. One of the
// gateway's own still awaits approval, which reopens it.
func (s *Session) markMissing(now time.Time) {
	switch {
	case s.Status.Void():
	case s.ApproveBy != nil && !now.Before(*s.ApproveBy):
		s.setStatus(Expired)
	case s.Mandate != nil:
		s.key, s.checkAt = "", s.ApproveBy
	default:
		s.setStatus(Replaced)
	}
}

func (s *Service) newTransactions(ctx context.Context, session *Session) (added []micropayment.Transaction, err error) {
	keys, err := s.client.ListTransactions(ctx, session.key)
	for _, key := range keys {
		if session.knows(key) {
			continue
		}
		t, err := s.client.GetTransaction(ctx, key)
		if err != nil {
			return nil, err
		}
		added = append(added, t)
	}
	return added, err
}
