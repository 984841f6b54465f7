package resolvers

import (
	"context"
	"reflect"
	"time"

	"github.com/graph-gophers/dataloader/v7"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// batchWait gathers a level's keys. The library's 16 ms would be paid at each level.
	batchWait = time.Millisecond
	maxBatch  = 1000
	// maxCohort keeps a query within both databases' limits on arguments.
	maxCohort = 20_000
)

// loaderKey tells loaders apart by their name, their type and the page they load.
type loaderKey struct {
	name string
	of   reflect.Type
	page value.Page
	// field is set only for what a cohort does once for each field of the document.
	field *ast.Field
}

// loadThrough gets one key's value, batched with its siblings and only once in a response.
func loadThrough[K comparable, V any](ctx context.Context, id loaderKey, key K, batch func(context.Context, []K) (map[K]V, error)) (V, error) {
	s := scopeOf(ctx)
	if s == nil {
		values, err := runBatch(ctx, id, []K{key}, batch)
		return values[key], err
	}
	loaded, err := loaderOf(s, id, batch).Load(ctx, key)()
	v, _ := loaded.(V)
	return v, err
}

// loader is the one instantiation of the library. One for each pair of types is
// thousands of functions to compile; loaderOf and loadThrough keep the types.
type loader = dataloader.Loader[any, any]

func loaderOf[K comparable, V any](s *scope, id loaderKey, batch func(context.Context, []K) (map[K]V, error)) *loader {
	id.of = reflect.TypeFor[map[K]V]()
	return s.loader(id, func(_ context.Context, boxed []any) []*dataloader.Result[any] {
		keys := make([]K, len(boxed))
		for i, key := range boxed {
			keys[i] = key.(K)
		}
		values, err := runBatch(s.ctx, id, keys, batch)
		results := make([]*dataloader.Result[any], len(keys))
		for i, key := range keys {
			results[i] = &dataloader.Result[any]{Data: values[key], Error: err}
		}
		return results
	})
}

func (s *scope) loader(id loaderKey, batch dataloader.BatchFunc[any, any]) *loader {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.loaders == nil {
		s.loaders = map[loaderKey]*loader{}
	}
	if s.loaders[id] == nil {
		s.loaders[id] = dataloader.NewBatchedLoader(batch,
			dataloader.WithWait[any, any](batchWait), dataloader.WithBatchCapacity[any, any](maxBatch), dataloader.WithInputCapacity[any, any](8))
	}
	return s.loaders[id]
}

// load gets what a noun has for an id, as the caller may see it. The name must
// differ between batch functions of the same type.
func load[V any](ctx context.Context, name string, batch func(context.Context, auth.Caller, []value.ID) (map[value.ID]V, error), id value.ID) (none V, err error) {
	if id == "" {
		return none, nil
	}
	return loadRows(ctx, loaderKey{name: name}, id, func(ctx context.Context, ids []value.ID) (map[value.ID]V, error) {
		return batch(ctx, caller(ctx), ids)
	})
}

// loadPage is load for a page of a parent's list.
func loadPage[V any](ctx context.Context, name string, batch func(context.Context, auth.Caller, []value.ID, value.Page) (map[value.ID]*value.Connection[V], error), parent value.ID, first *int, after *string) (*value.Connection[V], error) {
	page, err := pageOf(first, after)
	if err != nil {
		return nil, err
	}
	return loadRows(ctx, loaderKey{name: name, page: page}, parent, func(ctx context.Context, parents []value.ID) (map[value.ID]*value.Connection[V], error) {
		return batch(ctx, caller(ctx), parents, page)
	})
}
