package resolvers

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/audit"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Auditing records every mutation, and what Audited notes.
func (r *Resolver) Auditing(logger *slog.Logger) graphql.HandlerExtension {
	return auditing{r.services.Audit, logger}
}

type auditing struct {
	trail  *audit.Trail
	logger *slog.Logger
}

func (auditing) ExtensionName() string { return "Auditing" }

func (auditing) Validate(graphql.ExecutableSchema) error { return nil }

type readsKey struct{}

// InterceptOperation wraps the fields of mutations alone, so a customer's query pays nothing.
func (a auditing) InterceptOperation(ctx context.Context, next graphql.OperationHandler) graphql.ResponseHandler {
	if op := graphql.GetOperationContext(ctx); op.Operation.Operation == ast.Mutation {
		op.ResolverMiddleware = a.aroundMutations(op.ResolverMiddleware)
	}
	if !caller(ctx).IsStaff() {
		return next(ctx)
	}
	reads := a.trail.ReadsOf(caller(ctx))
	responses := next(context.WithValue(ctx, readsKey{}, reads))
	return func(ctx context.Context) *graphql.Response {
		response := responses(ctx)
		if err := reads.Store(ctx); err != nil && response != nil {
			a.logger.ErrorContext(ctx, "cannot audit a read, so its answer is withheld", "error", err)
			response.Data, response.Errors = []byte("null"), gqlerror.List{{
				Message:    "the answer is withheld, since it could not be recorded in the audit trail",
				Extensions: map[string]any{"code": value.CodeInternal},
			}}
		}
		return response
	}
}

func (a auditing) aroundMutations(resolve graphql.FieldMiddleware) graphql.FieldMiddleware {
	return func(ctx context.Context, next graphql.Resolver) (result any, err error) {
		if graphql.GetFieldContext(ctx).Object != "Mutation" {
			return resolve(ctx, next)
		}
		failure := a.trail.Write(ctx, caller(ctx), fieldName(ctx), func(ctx context.Context) (audit.Outcome, *operation.Operation) {
			result, err = resolve(ctx, next)
			return outcomeOf(result, err)
		})
		// Whatever the mutation wrote has its entry already, so its answer stands.
		if failure != nil {
			a.logger.ErrorContext(ctx, "cannot audit a mutation's outcome", "field", fieldName(ctx), "error", failure)
		}
		return result, err
	}
}

func outcomeOf(result any, err error) (audit.Outcome, *operation.Operation) {
	if refusal, ok := errors.AsType[*value.Error](err); ok && (refusal.Code == value.CodeForbidden || refusal.Code == value.CodeBadUserInput) {
		return audit.Refused, nil
	}
	if err != nil {
		return audit.Failed, nil
	}
	var answer model.PayloadBase
	if p, ok := result.(interface{ Base() model.PayloadBase }); ok {
		answer = p.Base()
	}
	if answer.Operation == nil && len(answer.UserErrors) > 0 {
		return audit.Refused, nil
	}
	return audit.Accepted, answer.Operation
}

// Audited is the @audited directive.
func Audited(ctx context.Context, object any, next graphql.Resolver) (any, error) {
	result, err := next(ctx)
	reads, staff := ctx.Value(readsKey{}).(*audit.Reads)
	if !staff || err != nil {
		return result, err
	}
	note := func(action audit.Action, personID, id value.ID) {
		reads.Note(action, fieldName(ctx), audit.Object{PersonID: personID, SubjectID: id})
	}
	switch o := object.(type) {
	case *credit.Report:
		note(audit.ReadCreditReport, o.PersonID, o.ID)
	case *task.Task:
		// A feed entry can be a whole credit report.
		if o.SubjectID.Prefix() == credit.Prefix {
			note(audit.ReadCreditReport, o.PersonID, o.SubjectID)
		}
	case *person.BankAccount:
		note(audit.ReadIBAN, o.PersonID, o.ID)
	case *debit.CustomerAccount:
		note(audit.ReadIBAN, o.PersonID, o.PersonID)
	case *operation.Operation:
		if value.HoldsIBAN(value.OrZero(o.Request())) {
			note(audit.ReadIBAN, o.PersonID, o.ID)
		}
	default:
		return nil, fmt.Errorf("@audited does not know %T", object)
	}
	return result, nil
}

func fieldName(ctx context.Context) string {
	field := graphql.GetFieldContext(ctx)
	return field.Object + "." + field.Field.Name
}
