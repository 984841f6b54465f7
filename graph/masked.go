package graph

import (
	"context"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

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
