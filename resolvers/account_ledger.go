package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

// debtByID takes any of a debt's ids.
func (r *Resolver) debtByID(ctx context.Context, id value.ID) (*ledger.Debt, error) {
	if id.Prefix() == ledger.Prefix {
		stored, err := loadThrough(ctx, loaderKey{name: "debt"}, id, func(ctx context.Context, ids []value.ID) (map[value.ID]*ledger.Debt, error) {
			return r.services.Ledger.DebtsByIDs(ctx, caller(ctx), ids)
		})
		if stored != nil || err != nil {
			return stored, err
		}
		if id = ledger.SubjectOf(id); id.Prefix() == ledger.Prefix {
			return nil, nil
		}
	}
	subject, err := r.node(ctx, id)
	switch subject := subject.(type) {
	case *parking.Invoice:
		return parkingInvoiceResolver{r}.Debt(ctx, subject)
	case *debit.Session:
		return debitSessionResolver{r}.Debt(ctx, subject)
	case *claim.Claim:
		return claimResolver{r}.Debt(ctx, subject)
	default:
		return nil, err
	}
}

func (r debtResolver) Payable(_ context.Context, d *ledger.Debt) (bool, error) {
	return r.services.Ledger.ObstacleToPaying(d) == "", nil
}

func (r debtResolver) NotPayableReason(ctx context.Context, d *ledger.Debt) (*string, error) {
	obstacle := r.services.Ledger.ObstacleToPaying(d)
	if obstacle == "" {
		return nil, nil
	}
	return new(ledger.Explain(obstacle).In(value.LanguageOf(ctx))), nil
}

func (r ledgerEntryResolver) Debt(ctx context.Context, e *ledger.Entry) (*ledger.Debt, error) {
	return r.debtByID(ctx, e.DebtID)
}
