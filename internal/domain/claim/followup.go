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
				readings[i], err = s.read(ctx, c, false)
				return err
			})
		}
		failure = cmp.Or(calls.Wait(), failure)
		if readings = slices.DeleteFunc(readings, func(r *reading) bool { return r == nil }); len(readings) == 0 {
			return failure
		}
		debtors := make([]value.ID, len(readings))
		for i, r := range readings {
			debtors[i] = r.of.PersonID
		}
		err = lease.UpdateFor(ctx, debtors, func(tx *event.Tx) error {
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

// read asks for what is due, or for all. A new status is no use without its account.
func (s *Service) read(ctx context.Context, c *Claim, all bool) (_ *reading, err error) {
	id, _ := c.identifier()
	r := &reading{of: c}
	if all || c.statusDue > 0 {
		var status mediafinanz.ClaimStatus
		if status, err = s.client.GetClaimStatus(ctx, id); err == nil {
			r.status = &status
		}
	}
	if (all || c.accountDue > 0 || r.status != nil && !StatusOf(r.status.Code, "").Phase.Open()) && err == nil {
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
	if c.statusDue == r.of.statusDue && value.OrZero(c.statusAt).Equal(value.OrZero(r.of.statusAt)) {
		c.statusDue = 0
		if r.status != nil && !c.Status.has(r.status.Code) {
			c.Status, changed = StatusOf(r.status.Code, r.status.Text), true
		}
	}
	if c.accountDue == r.of.accountDue {
		c.accountDue = 0
	}
	// Another reading may have been stored meanwhile, and be the newer one.
	if overtaken := c.Paid != r.of.Paid || c.Outstanding != r.of.Outstanding; r.account != nil {
		read := c.WithAccount(r.account)
		switch {
		case c.Paid == read.Paid && c.Outstanding == read.Outstanding && c.Total == read.Total:
		case overtaken:
			c.accountDue++
		default:
			c.Paid, c.Outstanding, c.Total, changed = read.Paid, read.Outstanding, read.Total, true
		}
	}
	if !changed {
		// The ledger waits for the last account of a claim that has ended.
		if r.of.accountDue > 0 && c.accountDue == 0 && !c.Status.Phase.Open() && c.Paid.Cents < c.Total.Cents {
			announce(tx, c, true)
		}
		return saveQuietly(tx, c)
	}
	tx.Invalidate(tag(c.ID))
	return save(tx, c)
}
