package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r personResolver) Changes(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*event.Change], error) {
	return loadPage(ctx, "changes", r.services.Log.ChangesOfPersons, p.ID, first, after)
}

func (r operationResolver) Changes(ctx context.Context, op *operation.Operation) ([]*event.Change, error) {
	return load(ctx, "operation's changes", r.services.Log.ChangesOfOperations, op.ID)
}

func (r eventResolver) Changes(ctx context.Context, e *event.Event) ([]*event.Change, error) {
	if e.Kind == event.OperationUpdated {
		return load(ctx, "operation's changes", r.services.Log.ChangesOfOperations, e.SubjectID)
	}
	return load(ctx, "event's changes", r.services.Log.ChangesAt, e.Moment())
}

func (r changeResolver) Subject(ctx context.Context, c *event.Change) (value.Node, error) {
	return r.node(ctx, c.SubjectID)
}

func (r changeResolver) Operation(ctx context.Context, c *event.Change) (*operation.Operation, error) {
	return r.operation(ctx, c.OperationID)
}
