package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/model"
)

func (r mutationResolver) ChargeTestDebits(ctx context.Context, in debit.TestScopeInput, key string) (*model.OperationPayload, error) {
	return payload[model.OperationPayload](r.services.Debits.ChargeTest(ctx, caller(ctx), in, key))
}

func (r mutationResolver) ReturnTestDebit(ctx context.Context, in debit.ReturnTestInput, key string) (*model.DebitSessionPayload, error) {
	return payload[model.DebitSessionPayload](r.services.Debits.ReturnTest(ctx, caller(ctx), in, key))
}

func (r mutationResolver) RepayTestDebit(ctx context.Context, in debit.RepayTestInput, key string) (*model.DebitSessionPayload, error) {
	return payload[model.DebitSessionPayload](r.services.Debits.RepayTest(ctx, caller(ctx), in, key))
}

func (r mutationResolver) ResetDebitTestData(ctx context.Context, in debit.TestScopeInput, key string) (*model.OperationPayload, error) {
	return payload[model.OperationPayload](r.services.Debits.ResetTest(ctx, caller(ctx), in, key))
}
