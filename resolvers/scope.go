package resolvers

import (
	"context"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/internal/platform/auth"
)

// scope holds the loaders of one response. A subscription gets a new one for
// each event, and a mutation for each of its fields.
type scope struct {
	// ctx is the response's, under which batches run whichever field started them.
	ctx context.Context
	// position is where the log ended before anything was read.
	position int64
	// customer is nil except in a customer's query.
	customer *customerRows

	mu      sync.Mutex
	loaders map[loaderKey]*loader
}

type scopeKey struct{}

func (r *Resolver) withScope(ctx context.Context) context.Context {
	return context.WithValue(ctx, scopeKey{}, &scope{ctx: ctx, position: r.services.Log.Position()})
}

func isOperation(ctx context.Context, kind ast.Operation) bool {
	if !graphql.HasOperationContext(ctx) {
		return false
	}
	operation := graphql.GetOperationContext(ctx).Operation
	return operation != nil && operation.Operation == kind
}

// scopeOf returns nil outside a response, where a subscription waits for events.
func scopeOf(ctx context.Context) *scope {
	s, _ := ctx.Value(scopeKey{}).(*scope)
	return s
}

func caller(ctx context.Context) auth.Caller { return auth.CallerOf(ctx) }

// Extension gives each response its scope.
func (r *Resolver) Extension() graphql.HandlerExtension { return scoping{r} }

type scoping struct{ *Resolver }

func (scoping) ExtensionName() string { return "Scoping" }

func (scoping) Validate(graphql.ExecutableSchema) error { return nil }

// MutateOperationContext catches the cache up with what other replicas have written.
func (s scoping) MutateOperationContext(ctx context.Context, _ *graphql.OperationContext) *gqlerror.Error {
	return gqlerror.WrapIfUnwrapped(s.services.Log.Sync(ctx))
}

func (s scoping) InterceptResponse(ctx context.Context, next graphql.ResponseHandler) *graphql.Response {
	scoped := s.withScope(ctx)
	if who := caller(ctx); who.Role == auth.Customer && who.PersonID != "" && isOperation(ctx, ast.Query) {
		rows := s.customerRows(ctx, who)
		defer rows.store()
		scopeOf(scoped).customer = rows
	}
	return next(scoped)
}

func (s scoping) InterceptRootField(ctx context.Context, next graphql.RootResolver) graphql.Marshaler {
	if isOperation(ctx, ast.Mutation) {
		ctx = s.withScope(ctx)
	}
	return next(ctx)
}
