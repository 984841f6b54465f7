package resolvers

import (
	"context"
	"errors"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/graph"
	"github.com/stadttor/stadttor/graph/direct"
	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r queryResolver) Login(ctx context.Context, issuer, subject string) (*login.Login, error) {
	return r.services.Logins.Find(ctx, caller(ctx), issuer, subject)
}

func (r personResolver) Logins(ctx context.Context, p *person.Person) ([]*login.Login, error) {
	return load(ctx, "logins", r.services.Logins.OfPersons, p.ID)
}

func (r mutationResolver) RegisterMe(ctx context.Context, in login.RegisterInput, key string) (*model.PersonPayload, error) {
	op, err := r.services.Logins.Register(ctx, caller(ctx), in, key)
	if err == nil {
		auth.SignedUp(ctx, op.PersonID)
	}
	return payload[model.PersonPayload](op, err)
}

func (r mutationResolver) IssueActivationCode(ctx context.Context, in login.IssueCodeInput) (*model.ActivationCodePayload, error) {
	code, err := r.services.Logins.IssueCodeByAgent(ctx, caller(ctx), in)
	if refusal, ok := errors.AsType[value.UserErrors](err); ok {
		return &model.ActivationCodePayload{PayloadBase: model.PayloadBase{UserErrors: refusal}}, nil
	}
	if err != nil {
		return nil, err
	}
	return &model.ActivationCodePayload{Code: &code.Text, ExpiresAt: &code.ExpiresAt}, nil
}

func (r mutationResolver) RedeemActivationCode(ctx context.Context, in login.RedeemInput, key string) (*model.PersonPayload, error) {
	op, err := r.services.Logins.Redeem(ctx, caller(ctx), in, key)
	if err == nil && caller(ctx).GoesByLink() {
		auth.SignedUp(ctx, op.PersonID)
	}
	return payload[model.PersonPayload](op, err)
}

func (r loginResolver) Person(ctx context.Context, l *login.Login) (*person.Person, error) {
	return r.person(ctx, l.PersonID)
}

// LinkGuard keeps a WebSocket or a subscription, whose caller is identified only
// once, from outlasting the link or customer number that gave it a person. It also lets
// the few fields that answer with another account of the login be read as that account.
func (r *Resolver) LinkGuard() graphql.HandlerExtension { return linkGuard{r, r.services.Logins} }

type linkGuard struct {
	resolver *Resolver
	logins   *login.Service
}

func (linkGuard) ExtensionName() string { return "LinkGuard" }

func (linkGuard) Validate(graphql.ExecutableSchema) error { return nil }

func (g linkGuard) InterceptOperation(ctx context.Context, next graphql.OperationHandler) graphql.ResponseHandler {
	c := caller(ctx)
	if op := graphql.GetOperationContext(ctx); c.Role == auth.Customer && spansAccounts(op.Operation.SelectionSet) {
		ctx = direct.WithScopes(ctx, g.resolver.accountScope)
	}
	if c.PersonID == "" || c.Role != auth.Customer {
		return next(ctx)
	}
	if !g.logins.StillHasAccess(ctx, c) {
		graph.Disconnect(ctx)
		return graphql.OneShot(&graphql.Response{Errors: gqlerror.List{{
			Message:    "the login's account could not be confirmed; connect again",
			Extensions: map[string]any{"code": value.CodeUnauthenticated},
		}}})
	}
	responses := next(ctx)
	if graphql.GetOperationContext(ctx).Operation.Operation != ast.Subscription {
		return responses
	}
	return func(ctx context.Context) *graphql.Response {
		response := responses(ctx)
		if response != nil && !g.logins.StillHasAccess(context.WithoutCancel(ctx), c) {
			graph.Disconnect(ctx)
			return nil
		}
		return response
	}
}
