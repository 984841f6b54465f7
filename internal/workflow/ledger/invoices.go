package ledger

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// contractsAtOnce bounds the goroutines of one batch, well above a page; the connector bounds the calls.
const contractsAtOnce = 1000

var errStale = errors.New("entervo did not answer, and what is cached is old")

// readInvoices returns the persons' invoices through the cache, and for whom some are missing or stale.
func (s *Service) readInvoices(ctx context.Context, persons []value.ID) (invoices []*parking.Debt, unread map[value.ID]error, err error) {
	if !slices.Contains(s.covers, value.Entervo) {
		return nil, nil, nil
	}
	records, err := contract.HeldByAny(s.db.Read(ctx), persons, value.Entervo)
	lists, errs := make([][]*parking.Debt, len(records)), make([]error, len(records))
	var calls errgroup.Group
	calls.SetLimit(contractsAtOnce)
	for i, record := range records {
		calls.Go(func() error {
			lists[i], errs[i] = s.invoicesOf(ctx, &parking.Contract{Record: record})
			return nil
		})
	}
	_ = calls.Wait() // Each contract has its own error.
	unread = map[value.ID]error{}
	for i, failure := range errs {
		if failure != nil {
			unread[records[i].PersonID] = failure
		}
	}
	return slices.Concat(lists...), unread, err
}

// invoicesOf returns errStale with a stale list, even an empty one: it could have grown since.
func (s *Service) invoicesOf(ctx context.Context, c *parking.Contract) ([]*parking.Debt, error) {
	invoices, err := s.options.Parking.Debts(ctx, c)
	stale := slices.ContainsFunc(invoices, func(d *parking.Debt) bool { return d.Invoice.Freshness.Stale })
	if err == nil && len(invoices) == 0 {
		ref := s.options.Parking.Invoices(c)
		list, listErr := ref.Source.Get(ctx, ref.Key)
		stale, err = list.Stale, listErr
	}
	if stale {
		return invoices, errStale
	}
	return invoices, err
}
