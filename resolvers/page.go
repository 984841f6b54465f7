package resolvers

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// pageOf sets no upper bound: graph refuses a page that is too large before anything runs.
func pageOf(first *int, after *string) (value.Page, error) {
	page := value.Page{First: limits.DefaultPageSize, After: value.OrZero(after)}
	if first != nil {
		page.First = *first
	}
	if page.First < 0 {
		return page, value.BadInput("`first` must not be negative")
	}
	return page, nil
}

// list gets a page of a root list.
func list[T any](ctx context.Context, read func(context.Context, auth.Caller, value.Page) (*value.Connection[T], error), first *int, after *string) (*value.Connection[T], error) {
	page, err := pageOf(first, after)
	if err != nil {
		return nil, err
	}
	return read(ctx, caller(ctx), page)
}

// listFiltered is list with a filter.
func listFiltered[T, F any](ctx context.Context, read func(context.Context, auth.Caller, F, value.Page) (*value.Connection[T], error), filter *F, first *int, after *string) (*value.Connection[T], error) {
	page, err := pageOf(first, after)
	if err != nil {
		return nil, err
	}
	return read(ctx, caller(ctx), value.OrZero(filter), page)
}

// listOrdered is listFiltered with an order.
func listOrdered[T, F, O any](ctx context.Context, read func(context.Context, auth.Caller, F, O, value.Page) (*value.Connection[T], error), filter *F, order O, first *int, after *string) (*value.Connection[T], error) {
	page, err := pageOf(first, after)
	if err != nil {
		return nil, err
	}
	return read(ctx, caller(ctx), value.OrZero(filter), order, page)
}

// paginate cuts a page from a list that is read whole, in ascending order of a unique key.
func paginate[T any, K cmp.Ordered](first *int, after *string, read func() ([]T, error), key func(T) K) (*value.Connection[T], error) {
	page, err := pageOf(first, after)
	if err != nil {
		return nil, err
	}
	all, err := read()
	if err != nil {
		return nil, err
	}
	return value.Paginate(all, page, key)
}
