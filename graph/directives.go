package graph

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func allow(ctx context.Context, _ any, next graphql.Resolver, roles []auth.Role) (any, error) {
	if err := auth.CallerOf(ctx).Require(roles...); err != nil {
		return nil, err
	}
	return next(ctx)
}

// CheckGuards reports root fields that lack @allow, and interface fields that
// have it, where gqlgen would ignore it.
func CheckGuards(schema *ast.Schema) (err error) {
	for _, definition := range schema.Types {
		root := definition == schema.Query || definition == schema.Mutation || definition == schema.Subscription
		for _, field := range definition.Fields {
			guarded := field.Directives.ForName("allow") != nil
			switch {
			case root && !guarded && !strings.HasPrefix(field.Name, "__"):
				err = errors.Join(err, fmt.Errorf("%s.%s lacks @allow", definition.Name, field.Name))
			case definition.Kind == ast.Interface && guarded:
				err = errors.Join(err, fmt.Errorf("%s.%s has @allow, which does nothing on an interface", definition.Name, field.Name))
			}
		}
	}
	return err
}

// masked hides the bank and card numbers in a free text from an analyst.
func masked(ctx context.Context, _ any, next graphql.Resolver) (any, error) {
	result, err := next(ctx)
	if auth.CallerOf(ctx).Role != auth.Analyst {
		return result, err
	}
	switch text := result.(type) {
	case string:
		return value.MaskNumbers(text), err
	case *string:
		if text != nil {
			return new(value.MaskNumbers(*text)), err
		}
	}
	return result, err
}
