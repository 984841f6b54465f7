package ledger

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
)

// contractsAtOnce bounds the goroutines of one batch; the connector bounds the calls.
const contractsAtOnce = 32

// Balance is what a person owes across vendors, each debt counted once.
type Balance struct {
	Items           []*BalanceItem
	Covers, Missing []value.Vendor
}

// BalanceItem is one debt, as the vendor that holds it has it.
type BalanceItem struct {
	Vendor    value.Vendor
	Open      value.Money
	Subject   value.Node
	Stage     Stage
	Freshness *value.Freshness

	subjectID value.ID
}

// StageLabel words the stage in the request's language.
func (item *BalanceItem) StageLabel(ctx context.Context) string {
	return timeline.DebtLabel(ctx, item.Stage)
}

// KnownOpen is the sum of the items.
func (b *Balance) KnownOpen() value.Money {
	sum := value.Euros(0)
	for _, item := range b.Items {
		sum.Cents += item.Open.Cents
	}
	return sum
}

// Open is nil unless every covered vendor answered.
func (b *Balance) Open() *value.Money {
	if len(b.Missing) > 0 {
		return nil
	}
	return new(b.KnownOpen())
}

// tally is the balances of a batch in the making. It drops what concerns another
// person, or a vendor that is turned off.
type tally map[value.ID]*Balance

func (t tally) miss(person value.ID, vendor value.Vendor) {
	if b := t[person]; b != nil && slices.Contains(b.Covers, vendor) && !slices.Contains(b.Missing, vendor) {
		b.Missing = append(b.Missing, vendor)
	}
}

func (t tally) add(person value.ID, item BalanceItem) {
	if value.OrZero(item.Freshness).Stale {
		t.miss(person, item.Vendor)
	}
	switch b := t[person]; {
	case b == nil || item.Open.Cents <= 0 || !slices.Contains(b.Covers, item.Vendor):
	case item.Open.Currency != value.EUR:
		t.miss(person, item.Vendor)
	default:
		b.Items = append(b.Items, &item)
	}
}

// Balances returns those of the persons' balances that the caller may see.
func (s *Service) Balances(ctx context.Context, caller auth.Caller, persons []value.ID) (map[value.ID]*Balance, error) {
	t := tally{}
	for _, id := range persons {
		if caller.IsStaff() || id == caller.PersonID {
			t[id] = &Balance{Items: []*BalanceItem{}, Covers: s.covers, Missing: []value.Vendor{}}
		}
	}
	invoices, err := s.readInvoices(ctx, t)
	if err != nil {
		return nil, err
	}
	held, err := readHoldings(s.db.Read(ctx), slices.Collect(maps.Keys(t)), invoices)
	if err != nil {
		return nil, err
	}
	for _, invoice := range held.invoices {
		i := invoice.Invoice
		if invoice.Payment.Open == nil {
			t.miss(i.Contract.PersonID, value.Entervo)
			continue
		}
		t.add(i.Contract.PersonID, BalanceItem{value.Entervo, *invoice.Payment.Open, i, Invoiced, &i.Freshness, i.ID})
	}
	for _, d := range held.debits {
		open := cmp.Or(d.debit.Open(), &d.debit.Amount)
		t.add(d.debit.PersonID, BalanceItem{value.Micropayment, *open, d.debit, d.Stage(), d.debit.Freshness(), d.debit.ID})
	}
	for id, open := range s.options.Claims.OpenAmounts(ctx, slices.Collect(maps.Values(held.claims))...) {
		c := held.claims[id]
		if open.Err != nil {
			t.miss(c.PersonID, value.MediaFinanz)
			continue
		}
		t.add(c.PersonID, BalanceItem{value.MediaFinanz, open.Value, c, InCollection, &value.Freshness{AsOf: open.AsOf, Stale: open.Stale}, id})
	}
	for _, b := range t {
		slices.SortFunc(b.Items, func(x, y *BalanceItem) int {
			return cmp.Or(slices.Index(s.covers, x.Vendor)-slices.Index(s.covers, y.Vendor), cmp.Compare(x.subjectID, y.subjectID))
		})
		slices.Sort(b.Missing)
	}
	return t, ctx.Err()
}

// readInvoices returns the invoices that entervo does not have as paid.
func (s *Service) readInvoices(ctx context.Context, t tally) (unpaid []*parking.Debt, err error) {
	if !slices.Contains(s.covers, value.Entervo) {
		return nil, nil
	}
	records, err := contract.HeldByAny(s.db.Read(ctx), slices.Collect(maps.Keys(t)), value.Entervo)
	type answer struct {
		invoices []*parking.Debt
		stale    bool
		err      error
	}
	answers := make([]answer, len(records))
	var calls errgroup.Group
	calls.SetLimit(contractsAtOnce)
	for i, record := range records {
		calls.Go(func() error {
			a := &answers[i]
			a.invoices, a.stale, a.err = s.invoicesOf(ctx, &parking.Contract{Record: record})
			return nil
		})
	}
	_ = calls.Wait() // Each answer has its own error.
	for i, a := range answers {
		if a.err != nil || a.stale {
			t.miss(records[i].PersonID, value.Entervo)
		}
		unpaid = append(unpaid, slices.DeleteFunc(a.invoices, func(d *parking.Debt) bool { return d.Obstacle == parking.NothingOpen })...)
	}
	return unpaid, err
}

// invoicesOf also finds a list stale that is empty, or all paid: it could have grown since.
func (s *Service) invoicesOf(ctx context.Context, c *parking.Contract) (invoices []*parking.Debt, stale bool, err error) {
	if invoices, err = s.options.Parking.Debts(ctx, c); err != nil || len(invoices) > 0 {
		return invoices, slices.ContainsFunc(invoices, func(d *parking.Debt) bool { return d.Invoice.Freshness.Stale }), err
	}
	ref := s.options.Parking.Invoices(c)
	list, err := ref.Source.Get(ctx, ref.Key)
	return nil, list.Stale, err
}

// holdings has each open debt once, under the vendor that holds it.
type holdings struct {
	invoices []*parking.Debt
	debits   []*Debt
	claims   map[value.ID]*claim.Claim
}

// readHoldings reads debits and claims before the debts that tie them together,
// so that one that moves on meanwhile is seen with its tie.
func readHoldings(r db.Reader, persons []value.ID, invoices []*parking.Debt) (held holdings, err error) {
	returned, err := debit.WithStatus(r, persons, debit.Reversed)
	if err != nil {
		return held, err
	}
	claims, err := claim.Of(r, persons)
	if err != nil {
		return held, err
	}
	byNumber, err := ofInvoices(r, convert(invoices, func(d *parking.Debt) *parking.Invoice { return d.Invoice })...)
	if err != nil {
		return held, err
	}
	byDebit, err := ofDebits(r, slices.Concat(slices.Collect(maps.Values(returned))...)...)
	if err != nil {
		return held, err
	}
	// entervo may have an invoice as paid, or be down, while its debit is under way.
	own, err := stored(r, db.And(db.In("person_id", persons), db.Where("debit_id IS NOT NULL OR claim_id IS NOT NULL")))
	if err != nil {
		return held, err
	}

	// Of two readings of one debt, the later counts.
	for _, d := range own {
		byNumber[d.invoiceNumber], byDebit[d.debitID] = d, d
	}
	delete(byDebit, "")
	held.claims = map[value.ID]*claim.Claim{}
	for _, c := range slices.Concat(slices.Collect(maps.Values(claims))...) {
		held.claims[c.ID] = c
	}
	for _, d := range own {
		if d.claim != nil {
			held.claims[d.claim.ID] = d.claim
		}
	}
	maps.DeleteFunc(held.claims, func(_ value.ID, c *claim.Claim) bool { return !c.Status.Phase.Open() })
	for _, d := range byDebit {
		if stage := d.Stage(); stage == BeingDebited || stage == Returned {
			held.debits = append(held.debits, d)
		}
	}
	held.invoices = slices.DeleteFunc(invoices, func(i *parking.Debt) bool { return byNumber[i.Invoice.Number()].Stage() != Invoiced })
	return held, nil
}

func convert[From, To any](list []From, one func(From) To) []To {
	converted := make([]To, 0, len(list))
	for _, item := range list {
		converted = append(converted, one(item))
	}
	return converted
}
