package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) taskNode(ctx context.Context, id value.ID) (value.Node, error) {
	if id.Prefix() != task.Prefix {
		return nil, nil
	}
	return asNode(load(ctx, "task", r.services.Tasks.ByIDs, id))
}

func (r queryResolver) Tasks(ctx context.Context, first *int, after *string, filter *task.Filter) (*value.Connection[*task.Task], error) {
	return listFiltered(ctx, r.services.Tasks.List, filter, first, after)
}

func (r personResolver) Tasks(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*task.Task], error) {
	return loadPage(ctx, "tasks", r.services.Tasks.OfPersons, p.ID, first, after)
}

func (r taskResolver) Person(ctx context.Context, t *task.Task) (*person.Person, error) {
	return r.person(ctx, t.PersonID)
}

func (r taskResolver) Subject(ctx context.Context, t *task.Task) (value.Node, error) {
	return r.node(ctx, t.SubjectID)
}

func (r taskResolver) Operation(ctx context.Context, t *task.Task) (*operation.Operation, error) {
	return r.operation(ctx, t.OperationID)
}
