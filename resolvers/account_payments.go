package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

func (r queryResolver) UnbookedPayments(ctx context.Context, first *int, after *string) (*value.Connection[*ledger.Payment], error) {
	return list(ctx, r.services.Ledger.UnbookedPayments, first, after)
}

func (r unbookedPaymentPayloadResolver) Payment(ctx context.Context, p *model.UnbookedPaymentPayload) (*ledger.Payment, error) {
	return load(ctx, "payment", r.services.Ledger.PaymentsByIDs, p.SubjectID())
}

func (r unbookedPaymentResolver) Payer(ctx context.Context, p *ledger.Payment) (*person.Person, error) {
	return r.person(ctx, p.PersonID)
}

func (r unbookedPaymentResolver) Debt(ctx context.Context, p *ledger.Payment) (*ledger.Debt, error) {
	return r.debtByID(ctx, p.DebtID)
}

func (r unbookedPaymentResolver) Operation(ctx context.Context, p *ledger.Payment) (*operation.Operation, error) {
	return r.operation(ctx, p.OperationID)
}
