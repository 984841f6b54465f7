package resolvers

import (
	"context"
	"slices"
	"sync"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/graph/direct"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const myAccountsField, redeemField = "myAccounts", "redeemActivationCode"

func (r queryResolver) MyAccounts(ctx context.Context) ([]*person.Person, error) {
	// A cached response is invalidated by changes to one person only.
	cache.MarkUncacheable(ctx)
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

// accountScope has the fields below one of those accounts read as if the request had chosen it.
func (r *Resolver) accountScope(rootField string, object any) direct.Scope {
	var id value.ID
	if account, ok := object.(*person.Person); ok && rootField == myAccountsField {
		id = account.ID
	} else if payload, ok := object.(*model.PersonPayload); ok && rootField == redeemField {
		id = payload.SubjectID()
	}
	if id == "" {
		return nil
	}
	var once sync.Once
	var own *scope
	return func(ctx context.Context) context.Context {
		who := caller(ctx).ByLink(id)
		once.Do(func() { own = scopeOf(r.withScope(auth.WithCaller(scopeOf(ctx).ctx, who))) })
		return context.WithValue(auth.WithCaller(ctx, who), scopeKey{}, own)
	}
}
