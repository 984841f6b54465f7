package claim

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const payoutsTag = "mediafinanz:payouts"

// Payout is mediaFinanz's settlement with the creditor. Access is checked when one is loaded.
type Payout struct {
	// Position is the payout's index in order of time.
	Position int         `json:"position"`
	Number   string      `json:"number"`
	Date     *value.Date `json:"date"`
	Total    value.Money `json:"total"`
}

// PayoutLine is one claim in a payout. An amount that mediaFinanz left out is nil.
type PayoutLine struct {
	// Position is its place in the payout, from 0.
	Position            int          `json:"position"`
	FileNumber          string       `json:"fileNumber"`
	InvoiceNumber       *string      `json:"invoiceNumber"`
	DebtorFirstName     *string      `json:"debtorFirstName"`
	DebtorLastName      *string      `json:"debtorLastName"`
	DebtorCompany       *string      `json:"debtorCompany"`
	DebtorPayment       *value.Money `json:"debtorPayment"`
	Total               *value.Money `json:"total"`
	Outstanding         *value.Money `json:"outstanding"`
	SettledBefore       *value.Money `json:"settledBefore"`
	Settled             *value.Money `json:"settled"`
	SettledPrincipal    *value.Money `json:"settledPrincipal"`
	SettledReminderFees *value.Money `json:"settledReminderFees"`
	SettledOther        *value.Money `json:"settledOther"`
	CollectionCosts     *value.Money `json:"collectionCosts"`
}

func payoutSource[K comparable, V any](o Options, name string, fetch func(context.Context, K) (V, error)) *cache.Source[K, V] {
	return &cache.Source[K, V]{
		Cache: o.Cache, Name: "mediafinanz." + name, TTL: o.TTL, Fetch: fetch,
		Tags: func(K) []string { return []string{payoutsTag} },
	}
}

// Payouts returns all payouts, oldest first. Only staff see any.
func (s *Service) Payouts(ctx context.Context, caller auth.Caller) ([]*Payout, error) {
	if s.client == nil || !caller.IsStaff() {
		return nil, nil
	}
	item, err := s.payouts.Get(ctx, struct{}{})
	payouts := make([]*Payout, len(item.Value))
	for i, p := range item.Value {
		payouts[i] = &p
	}
	return payouts, err
}

// PayoutLines returns the cache reference to the claims in a payout.
func (s *Service) PayoutLines(p *Payout) cache.Ref[string, []PayoutLine] {
	return s.payoutLines.Ref(p.Number)
}

func (s *Service) fetchPayouts(ctx context.Context, _ struct{}) ([]Payout, error) {
	remote, err := s.client.GetPayoutList(ctx)
	slices.SortFunc(remote, func(a, b mediafinanz.Payout) int {
		return cmp.Or(value.Date(a.Date).Compare(value.Date(b.Date)), strings.Compare(a.Number, b.Number))
	})
	var euros amountConverter
	payouts := make([]Payout, len(remote))
	for i, p := range remote {
		payouts[i] = Payout{Position: i, Number: p.Number, Date: value.OrNil(value.Date(p.Date)), Total: euros.convert(p.Total)}
	}
	return payouts, cmp.Or(err, euros.err)
}

func (s *Service) fetchPayoutLines(ctx context.Context, number string) ([]PayoutLine, error) {
	remote, err := s.client.GetPayoutClaimList(ctx, number)
	var euros amountConverter
	lines := make([]PayoutLine, len(remote))
	for i, line := range remote {
		lines[i] = PayoutLine{
			Position:            i,
			FileNumber:          line.FileNumber,
			InvoiceNumber:       value.OrNil(line.InvoiceNumber),
			DebtorFirstName:     value.OrNil(line.DebtorFirstName),
			DebtorLastName:      value.OrNil(line.DebtorLastName),
			DebtorCompany:       value.OrNil(line.DebtorCompany),
			DebtorPayment:       euros.convertOptional(line.CurrentDebtorPayment),
			Total:               euros.convertOptional(line.TotalDebts),
			Outstanding:         euros.convertOptional(line.Outstanding),
			SettledBefore:       euros.convertOptional(line.PreviouslySettled),
			Settled:             euros.convertOptional(line.CurrentlySettled),
			SettledPrincipal:    euros.convertOptional(line.CurrentlySettledBaseClaim),
			SettledReminderFees: euros.convertOptional(line.CurrentlySettledOverdueFees),
			SettledOther:        euros.convertOptional(line.CurrentlySettledOthers),
			CollectionCosts:     euros.convertOptional(line.CurrentlySettledCollectionCosts),
		}
	}
	return lines, cmp.Or(err, euros.err)
}
