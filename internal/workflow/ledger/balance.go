package ledger

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/domain/bill"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Balance is what a person owes across vendors, each debt counted once.
type Balance struct {
	Items           []*BalanceItem
	Covers, Missing []value.Vendor
}

// BalanceItem is one debt or credit, under the vendor that collects or has it.
type BalanceItem struct {
	Vendor    value.Vendor
	Open      value.Money
	Subject   value.Node
	Stage     Stage
	Freshness *value.Freshness
	// Debt is nil for an energy bill.
	Debt *Debt

	subjectID value.ID
}

// StageLabel is the stage in the request's language.
func (item *BalanceItem) StageLabel(ctx context.Context) string { return item.Stage.label(ctx) }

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

func (b *Balance) miss(vendor value.Vendor) {
	if slices.Contains(b.Covers, vendor) && !slices.Contains(b.Missing, vendor) {
		b.Missing = append(b.Missing, vendor)
	}
}

// Balances returns those of the persons' balances that the caller may see.
func (s *Service) Balances(ctx context.Context, caller auth.Caller, persons []value.ID) (map[value.ID]*Balance, error) {
	persons = slices.DeleteFunc(slices.Clone(persons), func(id value.ID) bool { return !caller.IsStaff() && id != caller.PersonID })
	bills, err := bill.Unsettled(s.db.Read(ctx), persons)
	if err != nil {
		return nil, err
	}
	invoices, unread, err := s.readInvoices(ctx, persons)
	if err != nil {
		return nil, err
	}
	accounts, err := s.load(s.db.Read(ctx), persons, invoices...)
	if err != nil {
		return nil, err
	}
	claimAccounts := s.readClaimAccounts(ctx, accounts)
	balances := make(map[value.ID]*Balance, len(accounts))
	for id, a := range accounts {
		b := &Balance{Items: []*BalanceItem{}, Covers: s.covers, Missing: []value.Vendor{}}
		if unread[id] != nil {
			b.miss(value.Entervo)
		}
		a.update()
		for _, d := range a.debts {
			b.add(d, claimAccounts)
		}
		b.addBills(bills[id])
		slices.SortFunc(b.Items, func(x, y *BalanceItem) int {
			return cmp.Or(slices.Index(b.Covers, x.Vendor)-slices.Index(b.Covers, y.Vendor), cmp.Compare(x.subjectID, y.subjectID))
		})
		slices.Sort(b.Missing)
		balances[id] = b
	}
	return balances, ctx.Err()
}

// readClaimAccounts gives the running claims their accounts from the cache, which may be ahead of the feed.
func (s *Service) readClaimAccounts(ctx context.Context, accounts map[value.ID]*account) map[value.ID]cache.Result[*claim.Account] {
	var running []*claim.Claim
	for _, a := range accounts {
		for _, c := range a.claims {
			if c.Status.Phase.Open() || c.AccountIsDue() {
				running = append(running, c)
			}
		}
	}
	read := s.options.Claims.Accounts(ctx, running...)
	for _, a := range accounts {
		for i, c := range a.claims {
			if result := read[c.ID]; result.Err == nil && !result.Stale && result.Value != nil {
				a.claims[i] = c.WithAccount(result.Value)
			}
		}
	}
	return read
}

func (b *Balance) add(d *Debt, claimAccounts map[value.ID]cache.Result[*claim.Account]) {
	if d.seen != nil && uncertain(d.seen) && d.Stage == Invoiced {
		b.miss(value.Entervo)
		return
	}
	if s := d.session(d.originID); s != nil && s.Amount.Currency != value.EUR && value.OrZero(s.Open()).Cents > 0 {
		b.miss(value.Micropayment)
	}
	read, asked := claimAccounts[d.ClaimID()]
	if d.inCollection() && (read.Err != nil || read.Stale) {
		b.miss(value.MediaFinanz)
	}
	item := &BalanceItem{Vendor: d.collector(), Open: d.Open, Stage: d.Stage, Debt: d, Subject: d, subjectID: d.ID}
	switch c, s := d.claim(), d.debit(); {
	case d.Open.Cents == 0 || d.foreign || d.archived || !slices.Contains(b.Covers, item.Vendor):
		return
	case item.Vendor == value.Entervo && d.seen != nil:
		item.Subject, item.subjectID, item.Freshness = d.seen.Invoice, d.seen.Invoice.ID, &d.seen.Invoice.Freshness
	case d.Stage == Invoiced, d.Stage == InCollection && read.Err != nil:
		return
	case item.Vendor == value.MediaFinanz && c != nil:
		item.Subject, item.subjectID, item.Freshness = c, c.ID, &value.Freshness{AsOf: c.UpdatedAt}
		if asked && read.Err == nil {
			item.Freshness = &value.Freshness{AsOf: read.AsOf, Stale: read.Stale}
		}
	case item.Vendor == value.Micropayment && s != nil:
		item.Subject, item.subjectID, item.Freshness = s, s.ID, s.Freshness()
	}
	b.Items = append(b.Items, item)
}

// addBills counts what the last export had open. Schleupen collects that, so it is no debt of the ledger's.
func (b *Balance) addBills(bills []*bill.Bill) {
	if len(bills) > 0 {
		b.Covers = append(slices.Clone(b.Covers), value.Schleupen)
	}
	for _, open := range bills {
		item := &BalanceItem{Vendor: value.Schleupen, Open: *open.Open, Subject: open, Stage: Invoiced, Freshness: &value.Freshness{AsOf: open.AsOf}, subjectID: open.ID}
		if item.Open.Cents < 0 {
			item.Stage = Credit
		}
		b.Items = append(b.Items, item)
	}
}
