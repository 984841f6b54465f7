package resolvers

import (
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r queryResolver) Node(ctx context.Context, id value.ID) (value.Node, error) {
	return r.node(ctx, id)
}

// node asks each method whose name ends in Node, which answers nil for an id that is not of its types.
func (r *Resolver) node(ctx context.Context, id value.ID) (value.Node, error) {
	for _, find := range r.nodeFinders() {
		if node, err := find(ctx, id); node != nil || err != nil {
			return node, err
		}
	}
	return nil, nil
}

// asNode keeps a nil pointer from becoming a Node that is not nil.
func asNode[T any, P interface {
	*T
	value.Node
}](object P, err error) (value.Node, error) {
	if object == nil {
		return nil, err
	}
	return object, err
}

// firstOf returns the first item that matches, or the zero value.
func firstOf[T any](items []T, matches func(T) bool) (none T) {
	if i := slices.IndexFunc(items, matches); i >= 0 {
		return items[i]
	}
	return none
}

// byName gets an object that is asked for by its type's name, which fails where its vendor is turned off.
func byName[T any](ctx context.Context, configured error, find func(context.Context, value.ID) (T, error), id value.ID) (none T, err error) {
	if configured != nil {
		return none, configured
	}
	return find(ctx, id)
}
