package notice

import (
	"cmp"
	"context"
	"crypto/rand"

	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/mail"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// SendActivationCode queues a mail to the address on file, or else asks staff for a
// letter. The code is made when the mail is sent, so it is never stored readable.
func (s *Service) SendActivationCode(tx *event.Tx, personID value.ID) error {
	to, err := s.codeAddressee(tx, personID)
	if to == nil {
		return err
	}
	if s.options.Server == nil || len(to.addresses) == 0 {
		return login.OpenCodeLetterTask(tx, personID)
	}
	// Only the newest code works, so one mail answers all requests that wait.
	id := "code " + string(personID)
	if waiting, err := outbox.Count(tx, db.Eq("id", id)); waiting > 0 || err != nil {
		return err
	}
	m := &queuedMail{id: id, personID: personID, urgent: true, epoch: s.options.Log.Epoch(), createdAt: tx.Now, dueAt: tx.Now}
	return cmp.Or(outbox.Insert(tx.Tx, m), tx.Trigger(mailWatcher))
}

func (s *Service) composeCode(ctx context.Context, m *queuedMail) (message *mail.Message, err error) {
	err = s.options.Log.UpdateFor(ctx, locksOf(m), func(tx *event.Tx) error {
		to, err := s.codeAddressee(tx, m.personID)
		if to == nil {
			return err
		}
		if len(to.addresses) == 0 {
			return login.OpenCodeLetterTask(tx, m.personID)
		}
		code, expiresAt, err := s.options.Logins.IssueCode(tx, m.personID)
		words := s.options.Templates.render(activationCode, to.language, fields{"code": code, "expires_at": formatTime(to.language, expiresAt)})
		// Each try has a new code, so it gets a new Message-ID.
		message = s.message(rand.Text(), to.addresses[0], onOneLine(to.name), to.language, words)
		return err
	})
	return message, err
}

// codeAddressee is addresseeOf with only the addresses that may get a code.
func (s *Service) codeAddressee(r db.Reader, personID value.ID) (*addressee, error) {
	to, err := s.addresseeOf(r, personID)
	if to == nil {
		return nil, err
	}
	trusted, err := person.TrustedEmails(r, personID)
	if err != nil {
		return nil, err
	}
	to.addresses = mailable(trusted)
	return to, nil
}
