package claim

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Unlinked is a claim that a feed has named and that belongs to no person yet. That includes
// one of our own while the feed is ahead of newClaim's answer.
type Unlinked struct {
	FileNumber    string
	InvoiceNumber *string
	FirstSeenAt   time.Time
	Standing
}

var unlinked = db.NewTable("unlinked_claims", func(u *Unlinked) []db.Column {
	return append([]db.Column{
		db.Col("file_number", &u.FileNumber),
		db.Col("invoice_number", &u.InvoiceNumber),
		db.Col("first_seen_at", &u.FirstSeenAt),
	}, u.columns()...)
})

// Unlinked returns the claims that are no person's, oldest first. Only staff see any.
func (s *Service) Unlinked(ctx context.Context, caller auth.Caller, page value.Page) (*value.Connection[*Unlinked], error) {
	found, err := unlinked.Page(ctx, s.db, s.ifConfigured(caller.StaffOnly()), db.Asc("first_seen_at"), page)
	if err != nil {
		return nil, err
	}
	for _, u := range found.Nodes {
		u.Status.maskFor(caller)
	}
	return found, nil
}

// updateUnlinked stores what a feed reports about a file number that no claim has.
func updateUnlinked(tx *event.Tx, fileNumber, invoiceNumber string, update func(*Standing)) error {
	u, err := unlinked.Find(tx, db.Eq("file_number", fileNumber))
	if err != nil {
		return err
	}
	if u == nil {
		u = &Unlinked{FileNumber: fileNumber, FirstSeenAt: tx.Now, Standing: Standing{Status: Status{Phase: Unknown}}}
	}
	u.InvoiceNumber = cmp.Or(value.OrNil(invoiceNumber), u.InvoiceNumber)
	update(&u.Standing)
	if err := unlinked.Put(tx.Tx, u); err != nil {
		return err
	}
	return tx.Trigger(followUpJob)
}

// assignFile gives the claim its file number, and all that the feeds have said about it.
func (c *Claim) assignFile(tx *event.Tx, fileNumber string) error {
	c.FileNumber = &fileNumber
	u, err := unlinked.Find(tx, db.Eq("file_number", fileNumber))
	if u == nil {
		return err
	}
	if u.Status.Code != nil {
		c.Status, c.statusAt = u.Status, u.statusAt
	}
	c.statusDue += u.statusDue
	c.accountDue += u.accountDue
	return errors.Join(unlinked.Delete(tx.Tx, db.Eq("file_number", fileNumber)), task.Close(tx, UnlinkedTask, causeOfFile(fileNumber)))
}
