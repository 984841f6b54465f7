package cache

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/cache/bounded"
)

// Memo caches, in the process, values that were computed from other data. A value
// is invalidated as soon as any of that data changes or expires.
type Memo[K comparable, V any] struct {
	cache   *Cache
	entries bounded.Map[K, *memoized[V]]
}

type memoized[V any] struct {
	dependencies
	value V
}

// NewMemo returns an empty memo, which holds about maxBytes. It frees a value after
// maxAge, so that the garbage collector does not keep scanning what has expired.
func NewMemo[K comparable, V any](c *Cache, maxBytes uint64, maxAge time.Duration) *Memo[K, V] {
	return &Memo[K, V]{c, bounded.New[K, *memoized[V]](maxBytes, maxAge)}
}

// Get returns a value that is still valid, and adds its dependencies to ctx's trace.
func (m *Memo[K, V]) Get(ctx context.Context, key K) (V, bool) {
	return m.GetAfter(ctx, key, func(context.Context) error { return nil })
}

// GetAfter is Get, but calls catchUp before it checks a value, and only if there is one.
func (m *Memo[K, V]) GetAfter(ctx context.Context, key K, catchUp func(context.Context) error) (none V, ok bool) {
	e, ok := m.entries.Get(key)
	if !ok || catchUp(ctx) != nil || m.cache.invalidated(e.position, e.slots) || !m.cache.options.Now().Before(e.expires) {
		return none, false
	}
	traceOf(ctx).record(e.slots, e.expires, 0)
	return e.value, true
}

// Put stores the result of traced work, unless it was marked uncacheable.
func (m *Memo[K, V]) Put(key K, v V, size int, t *Trace) {
	if d, ok := t.result(); ok {
		m.entries.Set(key, &memoized[V]{d, v}, size+4*len(d.slots)+overhead)
	}
}
