package parking

import (
	"context"
	"math"
	"strconv"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// InvoiceFilter narrows a search for invoices.
type InvoiceFilter struct {
	MinNumber, MaxNumber *int
	Period
}

// InvoiceMatch is an invoice that a search found.
type InvoiceMatch struct {
	InvoiceData
	ContractNumber string
	// Invoice is nil where the contract belongs to nobody.
	Invoice *Invoice
}

// FindInvoices searches the invoices of all contracts, newest first.
func (s *Service) FindInvoices(ctx context.Context, caller auth.Caller, by InvoiceFilter, page value.Page) (*value.Connection[*InvoiceMatch], error) {
	check := value.NewCheck()
	by.check(check)
	list := windowedList[*InvoiceMatch, int64]{
		order: func(m *InvoiceMatch) int64 { return -m.Key }, idOf: func(order int64) int { return int(-order) },
		selective: by.MinNumber != nil,
		read: func(ctx context.Context, low, high int) ([]*InvoiceMatch, error) {
			return s.matchInvoices(ctx, entervo.InvoiceFilter{MinID: int64(low), MaxID: int64(high), Period: by.wire()})
		},
	}
	list.low, list.high = bounds(check, "Number", by.MinNumber, by.MaxNumber, math.MaxInt32)
	if err := s.authorizeSearch(ctx, caller, check); err != nil {
		return nil, err
	}
	return list.newestFirst(ctx, page, s.guessLastInvoice)
}

func (s *Service) matchInvoices(ctx context.Context, filter entervo.InvoiceFilter) ([]*InvoiceMatch, error) {
	readAt := s.db.Now()
	found, err := s.client.ListInvoices(ctx, filter)
	if err != nil {
		return nil, err
	}
	contracts, err := linkedContracts(s.db.Read(ctx), found, func(i entervo.Invoice) int { return i.ContractID })
	return mapSlice(found, func(i entervo.Invoice) *InvoiceMatch {
		s.lastInvoice.Store(max(s.lastInvoice.Load(), i.ID))
		match := &InvoiceMatch{InvoiceData: s.invoiceData(i), ContractNumber: strconv.Itoa(i.ContractID)}
		if owned := contracts[i.ContractID]; owned != nil && !isGone(owned.Record) {
			match.Invoice = owned.Invoice(match.InvoiceData, value.Freshness{AsOf: readAt})
		}
		return match
	}), err
}
