package resolvers

import (
	"context"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/notice"
)

func (r *Resolver) noticeNode(ctx context.Context, id value.ID) (value.Node, error) {
	if id.Prefix() != notice.Prefix {
		return nil, nil
	}
	return asNode(load(ctx, "notice", r.services.Notices.ByIDs, id))
}

func (r personResolver) Notices(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*notice.Notice], error) {
	return loadPage(ctx, "notices", r.services.Notices.OfPersons, p.ID, first, after)
}

func (r noticeResolver) Person(ctx context.Context, n *notice.Notice) (*person.Person, error) {
	return r.person(ctx, n.PersonID)
}

func (r noticeResolver) Subject(ctx context.Context, n *notice.Notice) (value.Node, error) {
	return r.node(ctx, n.SubjectID)
}

// RememberLanguage has a customer's mail written in the language of their latest mutation.
func (r *Resolver) RememberLanguage() graphql.HandlerExtension {
	return languageMemory{r.services.Notices}
}

type languageMemory struct{ notices *notice.Service }

func (languageMemory) ExtensionName() string { return "RememberLanguage" }

func (languageMemory) Validate(graphql.ExecutableSchema) error { return nil }

// InterceptOperation runs first, so that a notice about this very mutation is in its language.
func (m languageMemory) InterceptOperation(ctx context.Context, next graphql.OperationHandler) graphql.ResponseHandler {
	op := graphql.GetOperationContext(ctx)
	if who := caller(ctx); op.Operation.Operation == ast.Mutation && !who.IsStaff() && who.PersonID != "" {
		// If the database fails, the mutation reports it.
		_ = m.notices.RememberLanguage(ctx, who.PersonID, op.Headers.Get("Accept-Language"))
	}
	return next(ctx)
}
