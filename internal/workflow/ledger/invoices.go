package ledger

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/db"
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
	if err != nil {
		return nil, nil, err
	}
	known, err := s.knownInvoices(ctx, records)
	lists, errs := make([][]*parking.Debt, len(records)), make([]error, len(records))
	var calls errgroup.Group
	calls.SetLimit(contractsAtOnce)
	for i, record := range records {
		c := &parking.Contract{Record: record}
		calls.Go(func() error {
			lists[i], errs[i] = s.invoicesOf(ctx, c)
			return nil
		})
		if ids := known[record.ID]; ids != nil {
			calls.Go(func() error {
				s.options.Parking.PrefetchDebts(ctx, c, ids)
				return nil
			})
		}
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

// knownInvoices returns the invoices that the ledger has seen, by contract. It skips holders whose lists are all cached.
func (s *Service) knownInvoices(ctx context.Context, records []*contract.Record) (map[value.ID][]value.ID, error) {
	var holders []value.ID
	for _, record := range records {
		if list := s.options.Parking.Invoices(&parking.Contract{Record: record}); !list.Source.Has(list.Key) {
			holders = append(holders, record.PersonID)
		}
	}
	if holders == nil {
		return nil, nil
	}
	stored, err := debts.All(s.db.Read(ctx), db.In("person_id", holders), db.Asc("created_at"))
	known := map[value.ID][]value.ID{}
	for _, d := range stored {
		if d.InvoiceID != "" && !d.archived {
			contractID, _ := parking.SplitInvoiceID(d.InvoiceID)
			known[contractID] = append(known[contractID], d.InvoiceID)
		}
	}
	return known, err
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
