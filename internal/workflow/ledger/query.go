package ledger

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// debtsOf returns each key's current debt, or nil. name returns a key's person and id.
func debtsOf[K comparable](ctx context.Context, s *Service, keys []K, name func(K) (personID, id value.ID), invoices ...*parking.Debt) (map[K]*Debt, error) {
	accounts, err := s.load(s.db.Read(ctx), pluck(keys, func(key K) value.ID {
		personID, _ := name(key)
		return personID
	}), invoices...)
	if err != nil {
		return nil, err
	}
	for _, a := range accounts {
		a.update()
	}
	found := make(map[K]*Debt, len(keys))
	for _, key := range keys {
		personID, id := name(key)
		found[key] = accounts[personID].debtByID(id)
	}
	return found, nil
}

// DebtsByIDs returns those of the stored debts that the caller may see.
func (s *Service) DebtsByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Debt, error) {
	rows, err := db.ByKeys(s.db.Read(ctx), debts, ids, caller.Owned("person_id"))
	if len(rows) == 0 {
		return nil, err
	}
	visible := make([]value.ID, 0, len(rows))
	for id := range rows {
		visible = append(visible, id)
	}
	return debtsOf(ctx, s, visible, func(id value.ID) (value.ID, value.ID) { return rows[id].PersonID, id })
}

// DebtsOfInvoices returns each invoice's debt. Holding an invoice is proof that the caller may see it.
func (s *Service) DebtsOfInvoices(ctx context.Context, invoices []*parking.Debt) (map[*parking.Debt]*Debt, error) {
	return debtsOf(ctx, s, invoices, func(i *parking.Debt) (value.ID, value.ID) { return i.Invoice.Contract.PersonID, i.Invoice.ID }, invoices...)
}

// DebtsOfDebits is DebtsOfInvoices for debits, not all of which have one.
func (s *Service) DebtsOfDebits(ctx context.Context, sessions []*debit.Session) (map[*debit.Session]*Debt, error) {
	return debtsOf(ctx, s, sessions, func(s *debit.Session) (value.ID, value.ID) { return s.PersonID, s.ID })
}

// DebtsOfClaims is DebtsOfInvoices for claims. A rejected one has none.
func (s *Service) DebtsOfClaims(ctx context.Context, claims []*claim.Claim) (map[*claim.Claim]*Debt, error) {
	return debtsOf(ctx, s, claims, func(c *claim.Claim) (value.ID, value.ID) { return c.PersonID, c.ID })
}
