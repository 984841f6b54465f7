package claim

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// refreshBatch is how many claims share a transaction.
	refreshBatch = 50
	// refreshCalls leaves the vendor's other connections to callers during an import.
	refreshCalls = 4
)

// followUp asks mediaFinanz what the feeds and the links have left open. It asks
// only about claims that something has made due.
func (s *Service) followUp(ctx context.Context, lease *event.Lease) error {
	return errors.Join(s.pairFileNumbers(ctx, lease), s.refreshDue(ctx, lease))
}

// refreshDue goes on past a claim that cannot be read, which stays due.
func (s *Service) refreshDue(ctx context.Context, lease *event.Lease) (failure error) {
	for after := value.ID(""); ; {
		due, err := claims.First(s.db.Read(ctx), refreshBatch,
			db.And(db.Where("status_due + account_due > 0"), db.Where("id > ?", after), atVendor), db.Asc("id"))
		if len(due) == 0 {
			return cmp.Or(err, failure)
		}
		after = due[len(due)-1].ID

		readings := make([]*reading, len(due))
		var calls errgroup.Group
		calls.SetLimit(refreshCalls)
		for i, c := range due {
			calls.Go(func() (err error) {
				readings[i], err = s.read(ctx, c)
				return err
			})
		}
		failure = cmp.Or(calls.Wait(), failure)
		if readings = slices.DeleteFunc(readings, func(r *reading) bool { return r == nil }); len(readings) == 0 {
			return failure
		}
		err = lease.Update(ctx, func(tx *event.Tx) error {
			for _, r := range readings {
				if err := r.store(tx); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
}

// reading is what mediaFinanz said about a claim. A part is nil if it was not
// due, or if mediaFinanz cannot identify the claim.
type reading struct {
	// of is the claim as it was before the calls.
	of      *Claim
	status  *mediafinanz.ClaimStatus
	account *Account
}

func (s *Service) read(ctx context.Context, c *Claim) (_ *reading, err error) {
	id, _ := c.identifier()
	r := &reading{of: c}
	if c.statusDue > 0 {
		var status mediafinanz.ClaimStatus
		if status, err = s.client.GetClaimStatus(ctx, id); err == nil {
			r.status = &status
		}
	}
	if c.accountDue > 0 && err == nil {
		r.account, err = s.fetchAccount(ctx, id)
	}
	if err != nil && !errors.Is(err, connectors.ErrNotFound) {
		return nil, err
	}
	return r, nil
}

// store leaves due what a feed has overtaken meanwhile. It drops such a status, since
// the feed's may be newer. No feed has the account, so that is still the best known.
func (r *reading) store(tx *event.Tx) error {
	c, err := claims.Find(tx, db.Eq("id", r.of.ID))
	if c == nil {
		return err
	}
	changed := false
	if c.statusDue == r.of.statusDue {
		c.statusDue = 0
		if r.status != nil && !c.Status.has(r.status.Code) {
			c.Status, changed = StatusOf(r.status.Code, r.status.Text), true
		}
	}
	if c.accountDue == r.of.accountDue {
		c.accountDue = 0
	}
	if r.account != nil && (c.Paid != r.account.Paid || c.Outstanding != r.account.Outstanding) {
		c.Paid, c.Outstanding, changed = r.account.Paid, r.account.Outstanding, true
	}
	if !changed {
		return saveQuietly(tx, c)
	}
	tx.Invalidate(tag(c.ID))
	return save(tx, c)
}
