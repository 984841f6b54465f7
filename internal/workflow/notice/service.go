package notice

import (
	"cmp"
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/domain/bill"
	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/platform/cursor"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/mail"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/declaration"
)

const mailWatcher = "notices.mail"

// Options is what the service needs.
type Options struct {
	Log          *event.Log
	Operations   *operation.Engine
	Declarations *declaration.Service
	Logins       *login.Service
	Templates    Templates
	// Server is nil where no mail can be sent.
	Server *mail.Server
	From   mail.Sender
	// Language is the code of the default language, for persons whose own is not known.
	Language string
	// CreditorID is used where Micropayment gives none.
	CreditorID string
	// WriteWait is how long a mutation waits for its operation to end.
	WriteWait time.Duration
}

// Service makes, mails and lists notices.
type Service struct {
	db      *db.DB
	options Options
	cursor  *cursor.Cursor
}

// Open returns the service. Nothing that happened before its first start gets a notice.
func Open(ctx context.Context, options Options) (*Service, error) {
	place, err := cursor.Open(ctx, options.Log, "notices")
	return &Service{db: options.Log.DB(), options: options, cursor: place}, err
}

// Watchers returns the work that makes notices and mails them.
func (s *Service) Watchers() []event.Watcher {
	return []event.Watcher{
		{Name: "notices.log", Every: 2 * time.Second, Pass: s.followLog},
		{Name: mailWatcher, Every: 10 * time.Second, Pass: s.sendDue},
	}
}

// source returns the notices that an event's subject needs in its present state.
type source func(context.Context, *event.Event) ([]draft, error)

func (s *Service) followLog(ctx context.Context, lease *event.Lease) error {
	sources := map[event.Kind]source{
		event.DeclarationUpdated:  s.declarationDrafts,
		event.DebitSessionUpdated: s.debitDrafts,
		event.OperationUpdated:    s.failureDrafts,
		event.TaskUpdated:         s.decisionDrafts,
		bill.Issued:               s.billDrafts,
	}
	return s.cursor.Drain(ctx, lease, func(batch cursor.Batch) error {
		var drafts []draft
		for _, e := range batch.Events {
			if read, ok := sources[e.Kind]; ok {
				found, err := read(ctx, e)
				if err != nil {
					return err
				}
				drafts = append(drafts, found...)
			}
		}
		if len(drafts) == 0 {
			return nil
		}
		locks := make([]value.ID, len(drafts))
		for i, d := range drafts {
			locks[i] = cmp.Or(d.personID, d.subjectID)
		}
		return lease.UpdateFor(ctx, locks, func(tx *event.Tx) error {
			for _, d := range drafts {
				if err := s.store(tx, d, batch.Epoch); err != nil {
					return err
				}
			}
			return nil
		})
	})
}
