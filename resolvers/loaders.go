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

// loadThrough is the way to load anything in a resolver: load, loadPage and fetch
// only put a cache in front of it. All objects of a list hand their keys to one call
// of batch, and a key is loaded once in a response.
func loadThrough[K comparable, V any](ctx context.Context, id loaderKey, key K, batch func(context.Context, []K) (map[K]V, error)) (V, error) {
	s := scopeOf(ctx)
	if s == nil {
		values, err := batch(ctx, []K{key})
		return values[key], err
	}
	id.of = reflect.TypeFor[map[K]V]()
	loaded, err := s.loader(id, func(ctx context.Context, boxed []any) ([]any, error) {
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

func (s *scope) loader(id loaderKey, batch batchFunc) *loader {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.loaders == nil {
		s.loaders = map[loaderKey]*loader{}
	}
	if s.loaders[id] == nil {
		s.loaders[id] = &loader{ctx: s.ctx, name: id.name, batch: batch, thunks: dataloader.NewCache[any, any]()}
	}
	return s.loaders[id]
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
