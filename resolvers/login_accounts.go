package resolvers

import (
	"context"
	"slices"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const myAccountsField, redeemField = "myAccounts", "redeemActivationCode"

func (r queryResolver) MyAccounts(ctx context.Context) ([]*person.Person, error) {
	// A cached response is invalidated by changes to one person only.
	cache.Spoil(ctx)
	return r.services.Logins.Accounts(ctx, caller(ctx))
}

// spansAccounts reports whether root fields include one that answers with any of the login's accounts.
func spansAccounts(selections ast.SelectionSet) bool {
	return slices.ContainsFunc(selections, func(selection ast.Selection) bool {
		switch s := selection.(type) {
		case *ast.Field:
			return s.Name == myAccountsField || s.Name == redeemField
		case *ast.InlineFragment:
			return spansAccounts(s.SelectionSet)
		case *ast.FragmentSpread:
			return spansAccounts(s.Definition.SelectionSet)
		default:
			return false
		}
	})
}

// asEachAccount resolves what lies below those fields as if the request had chosen that account.
func (r *Resolver) asEachAccount(resolve graphql.FieldMiddleware) graphql.FieldMiddleware {
	type account struct {
		response *scope
		id       value.ID
	}
	var mu sync.Mutex
	scopes := map[account]*scope{}
	return func(ctx context.Context, next graphql.Resolver) (any, error) {
		field := graphql.GetFieldContext(ctx)
		if field.Object == "Query" && field.Field.Name == myAccountsField {
			return next(ctx) // The direct writer would write all accounts as the chosen one.
		}
		id, present := accountAbove(field), scopeOf(ctx)
		if id == "" || id == caller(ctx).PersonID {
			return resolve(ctx, next)
		}
		who, key := caller(ctx).ByLink(id), account{present, id}
		mu.Lock()
		if scopes[key] == nil {
			scopes[key] = scopeOf(r.withScope(auth.WithCaller(present.ctx, who)))
		}
		own := scopes[key]
		mu.Unlock()
		return resolve(context.WithValue(auth.WithCaller(ctx, who), scopeKey{}, own), next)
	}
}

// accountAbove returns the account that a field is selected from, or "".
func accountAbove(field *graphql.FieldContext) value.ID {
	for ; field.Parent != nil; field = field.Parent {
		parent := field.Parent
		if parent.Field.Field == nil {
			continue
		}
		if accounts, ok := parent.Result.([]*person.Person); ok && parent.Object == "Query" && parent.Field.Name == myAccountsField {
			return accounts[*field.Index].ID
		}
		if payload, ok := parent.Result.(*model.PersonPayload); ok && parent.Object == "Mutation" && parent.Field.Name == redeemField {
			return payload.SubjectID()
		}
	}
	return ""
}
