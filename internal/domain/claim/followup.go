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
	// refreshCalls limits concurrent calls, so that an import leaves connections free for callers.
	refreshCalls = 4
)

// followUp fetches from mediaFinanz what feed entries and links do not include. It asks only about claims that are due.
func (s *Service) followUp(ctx context.Context, lease *event.Lease) error {
	return errors.Join(s.matchFileNumbers(ctx, lease), s.refreshDue(ctx, lease))
}

// refreshDue refreshes all due claims. One that cannot be read stays due, and does not stop the others.
func (s *Service) refreshDue(ctx context.Context, lease *event.Lease) (failure error) {
	for after := value.ID(""); ; {
		due, err := claims.First(s.db.Read(ctx), refreshBatch,
			db.And(db.Where("status_due + account_due > 0"), db.Where("id > ?", after), atVendor), db.Asc("id"))
		if len(due) == 0 {
			return cmp.Or(err, failure)
		}
		after = due[len(due)-1].ID

		results := make([]*refreshResult, len(due))
		var calls errgroup.Group
		calls.SetLimit(refreshCalls)
		for i, c := range due {
			calls.Go(func() (err error) {
				results[i], err = s.fetchDue(ctx, c, false)
				return err
			})
		}
		failure = cmp.Or(calls.Wait(), failure)
		if results = slices.DeleteFunc(results, func(r *refreshResult) bool { return r == nil }); len(results) == 0 {
			return failure
		}
		debtors := make([]value.ID, len(results))
		for i, r := range results {
			debtors[i] = r.before.PersonID
		}
		err = lease.UpdateFor(ctx, debtors, func(tx *event.Tx) error {
			for _, r := range results {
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

// refreshResult is what mediaFinanz said about a claim. A part is nil if it was not
// due, or if mediaFinanz cannot identify the claim.
type refreshResult struct {
	// before is the claim as it was before the calls.
	before  *Claim
	status  *mediafinanz.ClaimStatus
	account *Account
}

// fetchDue fetches the parts of a claim that are due, or all. A status that ends collection always comes with its account.
func (s *Service) fetchDue(ctx context.Context, c *Claim, all bool) (_ *refreshResult, err error) {
	id, _ := c.identifier()
	r := &refreshResult{before: c}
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

// store saves the result. A part that a feed has changed meanwhile stays due. Such a status is dropped, since
// the feed's may be newer. The account is still stored, since no feed delivers it.
func (r *refreshResult) store(tx *event.Tx) error {
	c, err := claims.Find(tx, db.Eq("id", r.before.ID))
	if c == nil {
		return err
	}
	changed := false
	if c.statusDue == r.before.statusDue && value.OrZero(c.statusAt).Equal(value.OrZero(r.before.statusAt)) {
		c.statusDue = 0
		if r.status != nil && !c.Status.has(r.status.Code) {
			c.Status, changed = StatusOf(r.status.Code, r.status.Text), true
		}
	}
	if c.accountDue == r.before.accountDue {
		c.accountDue = 0
	}
	// Another result may have been stored meanwhile, and may be newer.
	if overtaken := c.Paid != r.before.Paid || c.Outstanding != r.before.Outstanding; r.account != nil {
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
		if r.before.accountDue > 0 && c.accountDue == 0 && !c.Status.Phase.Open() && c.Paid.Cents < c.Total.Cents {
			emitUpdate(tx, c, true)
		}
		return saveWithoutEvent(tx, c)
	}
	tx.Invalidate(cacheTag(c.ID))
	return save(tx, c)
}
