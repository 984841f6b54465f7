package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/audit"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/privacy"
)

func (r queryResolver) ExportPerson(ctx context.Context, id value.ID) (*privacy.Export, error) {
	return r.services.Privacy.Export(ctx, caller(ctx), id)
}

func (r queryResolver) AuditTrail(ctx context.Context, first *int, after *string, filter *audit.Filter) (*value.Connection[*audit.Entry], error) {
	return listFiltered(ctx, r.services.Audit.List, filter, first, after)
}

func (r auditEntryResolver) Person(ctx context.Context, e *audit.Entry) (*person.Person, error) {
	return r.person(ctx, e.PersonID)
}

func (auditEntryResolver) SubjectID(_ context.Context, e *audit.Entry) (*value.ID, error) {
	return value.OrNil(e.SubjectID), nil
}

func (r auditEntryResolver) Operation(ctx context.Context, e *audit.Entry) (*operation.Operation, error) {
	return r.operation(ctx, e.OperationID)
}
