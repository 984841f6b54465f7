package claim

import (
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The names of the writes that move or book money, for the ledger's preconditions.
const (
	SubmitWrite = "mediafinanz.newClaim"
	PayWrite    = "mediafinanz.bookDirectPayment"
)

// Refresh fetches and stores a claim's current status and account, as a decision about money
// needs. It ignores a claim that mediaFinanz is not known to have.
func (s *Service) Refresh(ctx context.Context, log *event.Log, id value.ID) error {
	c, err := claims.Find(s.db.Read(ctx), db.Eq("id", id), atVendor)
	if c == nil {
		return err
	}
	if err := s.Configured(); err != nil {
		return err
	}
	r, err := s.fetchDue(ctx, c, true)
	if err != nil {
		return err
	}
	return log.UpdateFor(ctx, []value.ID{c.PersonID}, r.store)
}

// TotalAtVendor returns the amount of mediaFinanz's claim with an invoice number, or nil.
func (s *Service) TotalAtVendor(ctx context.Context, invoiceNumber string) (*value.Money, error) {
	account, err := s.fetchAccount(ctx, mediafinanz.ByInvoiceNumber(invoiceNumber))
	if errors.Is(err, connectors.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return &account.Total, nil
}

// HasInvoiceNumber reports whether anyone's claim, apart from one, has an invoice number.
func HasInvoiceNumber(r db.Reader, invoiceNumber string, except value.ID) (bool, error) {
	count, err := claims.Count(r, db.Where("invoice_number = ? AND phase <> ? AND id <> ?", invoiceNumber, Rejected, except))
	return count > 0, err
}

// HasUnfinishedPayment reports whether a payment for a claim is queued, running or in review.
func (s *Service) HasUnfinishedPayment(r db.Reader, id value.ID) (bool, error) {
	writes, err := s.pay.Unfinished(r, id)
	return len(writes) > 0, err
}

// AccountIsDue reports whether Paid and Outstanding may lag behind the status.
func (c *Claim) AccountIsDue() bool { return c.accountDue > 0 }

// WithAccount returns a copy of the claim with an account that has just been read.
func (c *Claim) WithAccount(a *Account) *Claim {
	updated := *c
	updated.Paid, updated.Outstanding, updated.accountDue = a.Paid, a.Outstanding, 0
	// mediaFinanz shows nothing outstanding where too much was paid.
	if updated.Total = value.Euros(a.Paid.Cents + a.Outstanding.Cents); a.Outstanding.Cents == 0 {
		updated.Total.Cents = min(a.Paid.Cents, max(a.Total.Cents, c.Total.Cents))
		// It may also show nothing once it stops collecting, though the rest is still owed.
		// The status that says so can arrive after the account.
		if c.Status.Phase != Paid {
			updated.Total.Cents = max(a.Total.Cents, c.Total.Cents)
		}
	}
	return &updated
}

// Withdrawn reports whether collection was called off, by either side, rather than given up.
func (s Status) Withdrawn() bool {
	return s.has(mediafinanz.StatusCancelled) || s.has(mediafinanz.StatusCancelledByVendor)
}

// PaidDirectly reports whether collection has ended with a payment to the creditor.
func (s Status) PaidDirectly() bool { return s.has(mediafinanz.StatusPaidDirectly) }
