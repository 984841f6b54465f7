package resolvers

import (
	"context"
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/graph-gophers/dataloader/v7"
	"go.opentelemetry.io/otel/attribute"

	"github.com/stadttor/stadttor/graph/direct"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxBatch keeps a query within both databases' limits on arguments.
const maxBatch = 10_000

// loaderKey tells loaders apart by their name, their type and the page they load.
type loaderKey struct {
	name string
	of   reflect.Type
	page value.Page
}

// loadThrough is the one way to load anything in a resolver; load, loadPage and fetch
// are shorthands for it. All objects of a list hand their keys to one call of batch, and
// a key is loaded once in a response. What a customer's query loads by id also serves
// their next queries, until their data changes.
func loadThrough[K comparable, V any](ctx context.Context, id loaderKey, key K, batch func(context.Context, []K) (map[K]V, error)) (V, error) {
	s := scopeOf(ctx)
	if s == nil {
		values, err := batch(ctx, []K{key})
		return values[key], err
	}
	id.of = reflect.TypeFor[map[K]V]()
	object, byID := any(key).(value.ID)
	if byID && s.customer != nil {
		if cached, ok := s.customer.cached.find(id, object); ok {
			v, _ := cached.(V)
			return v, nil
		}
	}
	loaded, err := s.loader(id, byID, func(ctx context.Context, boxed []any) ([]any, error) {
		keys, results := make([]K, len(boxed)), make([]any, len(boxed))
		for i, key := range boxed {
			keys[i] = key.(K)
		}
		values, err := batch(ctx, keys)
		for i, key := range keys {
			results[i] = values[key]
		}
		return results, err
	}).load(ctx, key)
	v, _ := loaded.(V)
	return v, err
}

// load gets what a service has for an id, as the caller may see it. The name must
// differ between batch functions of the same type.
func load[V any](ctx context.Context, name string, batch func(context.Context, auth.Caller, []value.ID) (map[value.ID]V, error), id value.ID) (none V, err error) {
	if id == "" {
		return none, nil
	}
	return loadThrough(ctx, loaderKey{name: name}, id, func(ctx context.Context, ids []value.ID) (map[value.ID]V, error) {
		return batch(ctx, caller(ctx), ids)
	})
}

// loadPage is load for a page of a parent's list.
func loadPage[V any](ctx context.Context, name string, batch func(context.Context, auth.Caller, []value.ID, value.Page) (map[value.ID]*value.Connection[V], error), parent value.ID, first *int, after *string) (*value.Connection[V], error) {
	page, err := pageOf(first, after)
	if err != nil {
		return nil, err
	}
	return loadThrough(ctx, loaderKey{name: name, page: page}, parent, func(ctx context.Context, parents []value.ID) (map[value.ID]*value.Connection[V], error) {
		return batch(ctx, caller(ctx), parents, page)
	})
}

// loader is the one instantiation of the library, since one for each pair of types
// is thousands of functions to compile. loadThrough keeps the types.
type loader struct {
	// ctx is the response's, under which batches run whichever field started them.
	ctx   context.Context
	name  string
	batch batchFunc

	mu     sync.Mutex
	thunks *dataloader.InMemoryCache[any, any]
}

// batchFunc returns a value for each key.
type batchFunc func(ctx context.Context, keys []any) ([]any, error)

func (s *scope) loader(id loaderKey, byID bool, batch batchFunc) *loader {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.loaders == nil {
		s.loaders = map[loaderKey]*loader{}
	}
	l := s.loaders[id]
	if l == nil {
		if byID && s.customer != nil {
			batch = s.customer.recording(id, batch)
		}
		l = &loader{ctx: s.ctx, name: id.name, batch: batch, thunks: dataloader.NewCache[any, any]()}
		s.loaders[id] = l
	}
	return l
}

func (l *loader) load(ctx context.Context, key any) (any, error) {
	direct.Gather(ctx, l, key)
	thunk, _ := l.thunks.Get(ctx, key)
	return thunk()
}

// Dispatch starts a batch of the keys that are new. The library starts one when it
// is full or on a timer, so each batch gets a dataloader of exactly its size.
func (l *loader) Dispatch(keys []any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	seen := make(map[any]bool, len(keys))
	keys = slices.DeleteFunc(keys, func(key any) bool {
		_, known := l.thunks.Get(l.ctx, key)
		known, seen[key] = known || seen[key], true
		return known
	})
	if len(keys) == 1 { // The resolver that waits for it runs it, which saves two goroutines.
		l.thunks.Set(l.ctx, keys[0], sync.OnceValues(func() (any, error) {
			result := l.run(l.ctx, keys)[0]
			return result.Data, result.Error
		}))
		return
	}
	for chunk := range slices.Chunk(keys, maxBatch) {
		batch := dataloader.NewBatchedLoader(l.run, dataloader.WithCache[any, any](l.thunks), dataloader.WithWait[any, any](time.Hour),
			dataloader.WithBatchCapacity[any, any](len(chunk)), dataloader.WithInputCapacity[any, any](len(chunk)))
		for _, key := range chunk {
			batch.Load(l.ctx, key)
		}
	}
}

func (l *loader) run(ctx context.Context, keys []any) []*dataloader.Result[any] {
	values, err := l.traced(ctx, keys)
	results := make([]*dataloader.Result[any], len(keys))
	for i := range results {
		if results[i] = (&dataloader.Result[any]{Error: err}); err == nil {
			results[i].Data = values[i]
		}
	}
	return results
}

// traced runs the batch, in a span of its own where the request is traced.
func (l *loader) traced(ctx context.Context, keys []any) (values []any, err error) {
	// The library would print a panic past our log.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	if !trail.Traced(ctx) {
		return l.batch(ctx, keys)
	}
	ctx, span := trail.Start(ctx, "load "+l.name)
	defer span.End()
	span.SetAttributes(attribute.Int("stadttor.keys", len(keys)))
	if values, err = l.batch(ctx, keys); err != nil {
		trail.Fail(span, "FAILED")
	}
	return values, err
}
