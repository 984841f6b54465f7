package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

func (r personResolver) Balance(ctx context.Context, p *person.Person) (*ledger.Balance, error) {
	return loadThrough(ctx, loaderKey{name: "balance"}, p.ID, func(ctx context.Context, ids []value.ID) (map[value.ID]*ledger.Balance, error) {
		return r.services.Ledger.Balances(ctx, caller(ctx), ids)
	})
}

func (r parkingInvoiceResolver) Debt(ctx context.Context, i *parking.Invoice) (*ledger.Debt, error) {
	atEntervo, err := r.debt(ctx, i)
	if atEntervo == nil || err != nil {
		return nil, err
	}
	return loadThrough(ctx, loaderKey{name: "debt"}, *atEntervo, r.debtsOfInvoices)
}

// debtsOfInvoices takes values as keys, so that all of an invoice's fields that need its debt share one batch.
func (r *Resolver) debtsOfInvoices(ctx context.Context, keys []parking.Debt) (map[parking.Debt]*ledger.Debt, error) {
	invoices := make([]*parking.Debt, len(keys))
	for i, key := range keys {
		invoices[i] = &key
	}
	found, err := r.services.Ledger.DebtsOfInvoices(ctx, invoices)
	debts := make(map[parking.Debt]*ledger.Debt, len(keys))
	for i, key := range keys {
		debts[key] = found[invoices[i]]
	}
	return debts, err
}

func (r debitSessionResolver) Debt(ctx context.Context, s *debit.Session) (*ledger.Debt, error) {
	return loadThrough(ctx, loaderKey{name: "debt"}, s, r.services.Ledger.DebtsOfDebits)
}

func (r claimResolver) Debt(ctx context.Context, c *claim.Claim) (*ledger.Debt, error) {
	return loadThrough(ctx, loaderKey{name: "debt"}, c, r.services.Ledger.DebtsOfClaims)
}

// obstacle is nil where entervo no longer has the invoice, and "" where it can be paid.
func (r parkingInvoiceResolver) obstacle(ctx context.Context, i *parking.Invoice) (*parking.Obstacle, error) {
	debt, err := r.Debt(ctx, i)
	if debt == nil {
		return nil, err
	}
	return new(r.services.Ledger.ObstacleToPayingInvoice(debt)), nil
}

func (r parkingInvoiceResolver) Payable(ctx context.Context, i *parking.Invoice) (*bool, error) {
	obstacle, err := r.obstacle(ctx, i)
	if obstacle == nil {
		return nil, err
	}
	return new(*obstacle == ""), nil
}

func (r parkingInvoiceResolver) NotPayableBecause(ctx context.Context, i *parking.Invoice) (*parking.Obstacle, error) {
	obstacle, err := r.obstacle(ctx, i)
	return value.OrNil(value.OrZero(obstacle)), err
}

func (r parkingInvoiceResolver) NotPayableReason(ctx context.Context, i *parking.Invoice) (*string, error) {
	obstacle, err := r.NotPayableBecause(ctx, i)
	if obstacle == nil {
		return nil, err
	}
	return new(ledger.Explain(*obstacle).In(value.LanguageOf(ctx))), nil
}

func (r debtResolver) Invoice(ctx context.Context, d *ledger.Debt) (*parking.Invoice, error) {
	return r.invoice(ctx, d.InvoiceID)
}

func (r debtResolver) DebitSession(ctx context.Context, d *ledger.Debt) (*debit.Session, error) {
	return r.debitSession(ctx, d.DebitID())
}

func (r debtResolver) Claim(ctx context.Context, d *ledger.Debt) (*claim.Claim, error) {
	return r.claim(ctx, d.ClaimID())
}

func (r debtPayloadResolver) Debt(ctx context.Context, p *model.DebtPayload) (*ledger.Debt, error) {
	return r.debtByID(ctx, p.SubjectID())
}
