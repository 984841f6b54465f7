package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) operation(ctx context.Context, id value.ID) (*operation.Operation, error) {
	return load(ctx, "operation", r.services.Operations.ByIDs, id)
}

func (r *Resolver) operationNode(ctx context.Context, id value.ID) (value.Node, error) {
	if id.Prefix() != operation.Prefix {
		return nil, nil
	}
	return asNode(r.operation(ctx, id))
}

func (r queryResolver) Operation(ctx context.Context, id *value.ID, key *string) (*operation.Operation, error) {
	switch {
	case (id == nil) == (key == nil):
		return nil, value.BadInput("give exactly one of `id` and `idempotencyKey`")
	case id != nil:
		return r.operation(ctx, *id)
	default:
		return r.services.Operations.ByKey(ctx, caller(ctx), *key)
	}
}

func (r queryResolver) Operations(ctx context.Context, first *int, after *string, filter *operation.Filter, order operation.Order) (*value.Connection[*operation.Operation], error) {
	page, err := pageOf(first, after)
	if err != nil {
		return nil, err
	}
	return r.services.Operations.List(ctx, caller(ctx), value.OrZero(filter), order, page)
}

func (r personResolver) Operations(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*operation.Operation], error) {
	return loadPage(ctx, "operations", r.services.Operations.OfPersons, p.ID, first, after)
}

func (r mutationResolver) SettleOperation(ctx context.Context, in operation.SettleInput) (*model.OperationPayload, error) {
	return decision(r.services.Operations.Settle(ctx, caller(ctx), in))
}

func (r mutationResolver) CancelOperation(ctx context.Context, in operation.CancelInput) (*model.OperationPayload, error) {
	return decision(r.services.Operations.Cancel(ctx, caller(ctx), in))
}

// decision leaves the operation's own errors out of userErrors: the decision went through.
func decision(op *operation.Operation, err error) (*model.OperationPayload, error) {
	if err != nil {
		return payload[model.OperationPayload](nil, err)
	}
	return &model.OperationPayload{PayloadBase: model.PayloadBase{Operation: op}}, nil
}

func (r subscriptionResolver) OperationUpdated(ctx context.Context, id value.ID) (<-chan *operation.Operation, error) {
	return follow(ctx, r.services.Log, nil, r.operation, id)
}

func (r operationResolver) Person(ctx context.Context, op *operation.Operation) (*person.Person, error) {
	return r.person(ctx, op.PersonID)
}

func (r operationResolver) Subject(ctx context.Context, op *operation.Operation) (value.Node, error) {
	return r.node(ctx, op.SubjectID)
}

func (r operationResolver) Steps(ctx context.Context, op *operation.Operation) ([]*operation.Operation, error) {
	if op.Vendor != nil {
		return nil, nil
	}
	return load(ctx, "steps", r.services.Operations.Steps, op.ID)
}

func (r operationResolver) Parent(ctx context.Context, op *operation.Operation) (*operation.Operation, error) {
	return r.operation(ctx, op.ParentID)
}

func (r operationResolver) RetriedAs(ctx context.Context, op *operation.Operation) (*operation.Operation, error) {
	return r.operation(ctx, op.RetriedAsID)
}

func (r operationResolver) Attempts(ctx context.Context, op *operation.Operation) ([]*operation.Attempt, error) {
	return load(ctx, "attempts", r.services.Operations.Attempts, op.ID)
}

func (r operationResolver) Held(ctx context.Context, op *operation.Operation) (bool, error) {
	blocker, err := load(ctx, "blocker", r.services.Operations.Blockers, op.ID)
	return blocker != "", err
}

func (r operationResolver) HeldBy(ctx context.Context, op *operation.Operation) (*operation.Operation, error) {
	blocker, err := load(ctx, "blocker", r.services.Operations.Blockers, op.ID)
	if err != nil {
		return nil, err
	}
	return r.operation(ctx, blocker)
}

func (r operationResolver) VendorKeyNeeded(_ context.Context, op *operation.Operation) (*string, error) {
	return r.services.Operations.VendorKeyNeeded(op), nil
}
