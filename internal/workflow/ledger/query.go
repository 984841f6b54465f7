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

// DebtsByIDs returns those of the stored debts that the caller may see.
func (s *Service) DebtsByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Debt, error) {
	list, err := stored(s.db.Read(ctx), db.And(db.In("id", ids), caller.Owned("person_id")))
	byID := make(map[value.ID]*Debt, len(list))
	for _, d := range list {
		byID[d.ID] = d
	}
	return byID, err
}

// DebtsOfInvoices returns each invoice's debt. Holding an invoice is proof that the caller may see it.
func (s *Service) DebtsOfInvoices(ctx context.Context, invoices []*parking.Invoice) (map[*parking.Invoice]*Debt, error) {
	byNumber, err := ofInvoices(s.db.Read(ctx), invoices...)
	return keyedBy(invoices, func(i *parking.Invoice) *Debt { return byNumber[i.Number()] }), err
}

// DebtsOfDebits is DebtsOfInvoices for debits, not all of which have one.
func (s *Service) DebtsOfDebits(ctx context.Context, sessions []*debit.Session) (map[*debit.Session]*Debt, error) {
	byDebit, err := ofDebits(s.db.Read(ctx), sessions...)
	return keyedBy(sessions, func(session *debit.Session) *Debt { return byDebit[session.ID] }), err
}

// DebtsOfClaims is DebtsOfInvoices for claims, not all of which have one.
func (s *Service) DebtsOfClaims(ctx context.Context, claims []*claim.Claim) (map[*claim.Claim]*Debt, error) {
	list, err := stored(s.db.Read(ctx), db.In("person_id", pluck(claims, func(c *claim.Claim) value.ID { return c.PersonID })))
	byClaim := make(map[value.ID]*Debt, len(list))
	for _, d := range list {
		byClaim[d.ClaimID()] = d
	}
	return keyedBy(claims, func(c *claim.Claim) *Debt { return byClaim[c.ID] }), err
}

func keyedBy[K comparable](keys []K, debtOf func(K) *Debt) map[K]*Debt {
	found := make(map[K]*Debt, len(keys))
	for _, key := range keys {
		found[key] = debtOf(key)
	}
	return found
}
