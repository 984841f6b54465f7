package cache

import (
	"context"
	"encoding/json"
	"fmt"
	"time"
)

// Source is one kind of cached value, and how to fetch it. Its values are shared by all
// callers, who must not change them, and must survive encoding/json.
type Source[K comparable, V any] struct {
	Cache *Cache
	// Name is unique, and part of every key. Change it when V's JSON changes.
	Name string
	// TTL is how long a value is served without asking again.
	TTL time.Duration
	// Tags names what a key's value depends on.
	Tags func(K) []string
	// LocalOnly keeps values out of Redis, as bank and card numbers must be.
	LocalOnly bool

	// Fetch gets one value. Its context outlives the caller's, so it must bound
	// its own time.
	Fetch func(context.Context, K) (V, error)
	// Batches, if set, splits the keys that are missing into groups. A group of
	// several goes to FetchMany, which leaves out keys that have the zero value.
	Batches   func([]K) [][]K
	FetchMany func(context.Context, []K) (map[K]V, error)
}

// Item is a value with its age.
type Item[V any] struct {
	Value V
	AsOf  time.Time
	// Stale is set when the value is past its TTL and its source is down.
	Stale bool
}

// Result is an item, or why there is none.
type Result[V any] struct {
	Item[V]
	Err error
}

// Ref names one item without reading it, so that a loader can batch it.
type Ref[K comparable, V any] struct {
	Source *Source[K, V]
	Key    K
}

// Ref returns the reference to a key's item.
func (s *Source[K, V]) Ref(key K) Ref[K, V] { return Ref[K, V]{s, key} }

// Peek returns a fresh item that is in the process, without waiting.
func (s *Source[K, V]) Peek(ctx context.Context, key K) (Item[V], bool) { return s.peek(ctx, key, Hit) }

func (s *Source[K, V]) peek(ctx context.Context, key K, found Lookup) (Item[V], bool) {
	if e := s.fresh(key); e != nil {
		s.count(ctx, key, found)
		return s.read(ctx, e), true
	}
	return Item[V]{}, false
}

// Has reports whether Peek would find the key. It does not count as a read.
func (s *Source[K, V]) Has(key K) bool { return s.fresh(key) != nil }

// Get returns one item.
func (s *Source[K, V]) Get(ctx context.Context, key K) (Item[V], error) {
	if item, ok := s.Peek(ctx, key); ok {
		return item, nil
	}
	result := s.GetMany(ctx, []K{key})[key]
	return result.Item, result.Err
}

// GetMany returns a result for every key. It asks Redis once for those not in
// the process, and fetches the rest in parallel.
func (s *Source[K, V]) GetMany(ctx context.Context, keys []K) map[K]Result[V] {
	results := make(map[K]Result[V], len(keys))
	missing := s.takeFresh(ctx, keys, results, Hit)
	if len(missing) > 0 && ctx.Err() != nil {
		for _, key := range missing {
			results[key] = Result[V]{Err: ctx.Err()}
		}
		return results
	}
	if len(missing) > 0 && s.shared() {
		s.copyFromRedis(ctx, missing)
		missing = s.takeFresh(ctx, missing, results, RedisHit)
	}
	for _, key := range missing {
		s.count(ctx, key, Miss)
	}
	for key, flight := range s.startFlights(ctx, missing) {
		e, err := flight.wait(ctx)
		if err == nil {
			results[key] = Result[V]{Item: s.read(ctx, e)}
		} else {
			MarkUncacheable(ctx)
			if results[key] = s.staleOr(key, err); results[key].Stale {
				s.count(ctx, key, Stale)
			}
		}
	}
	return results
}

func (s *Source[K, V]) takeFresh(ctx context.Context, keys []K, results map[K]Result[V], found Lookup) (missing []K) {
	for _, key := range keys {
		if item, ok := s.peek(ctx, key, found); ok {
			results[key] = Result[V]{Item: item}
		} else {
			missing = append(missing, key)
		}
	}
	return missing
}

func (s *Source[K, V]) staleOr(key K, err error) Result[V] {
	e := s.cached(key)
	if e == nil || s.age(e) > s.Cache.options.MaxStale || !s.Cache.options.SourceDown(err) {
		return Result[V]{Err: err}
	}
	item := itemOf[V](e)
	item.Stale = s.age(e) >= s.TTL
	return Result[V]{Item: item}
}

func (s *Source[K, V]) fresh(key K) *entry {
	if e := s.cached(key); e != nil && s.age(e) < s.TTL {
		return e
	}
	return nil
}

// cached returns the key's entry of any age, unless it was invalidated.
func (s *Source[K, V]) cached(key K) *entry {
	e, ok := s.Cache.local.Get(s.entryKey(key))
	if !ok || s.Cache.invalidated(e.position, e.slots) {
		return nil
	}
	return e
}

func (s *Source[K, V]) age(e *entry) time.Duration { return s.Cache.options.Now().Sub(e.asOf) }

func (s *Source[K, V]) shared() bool { return s.Cache.options.Shared != nil && !s.LocalOnly }

func (s *Source[K, V]) entryKey(key K) entryKey { return entryKey{s.Name, key} }

// read returns an entry's item, and records it in ctx's trace.
func (s *Source[K, V]) read(ctx context.Context, e *entry) Item[V] {
	traceOf(ctx).record(e.slots, e.asOf.Add(s.TTL), e.serial)
	return itemOf[V](e)
}

// nameOf is a key's name in Redis.
func (s *Source[K, V]) nameOf(key K) string { return fmt.Sprintf("%s:%#v", s.Name, key) }

func itemOf[V any](e *entry) Item[V] {
	v, _ := e.value.(V)
	return Item[V]{Value: v, AsOf: e.asOf}
}

// stored is an entry as Redis holds it.
type stored[V any] struct {
	Position int64     `json:"position"`
	AsOf     time.Time `json:"asOf"`
	Value    V         `json:"value"`
}

func (s *Source[K, V]) copyFromRedis(ctx context.Context, keys []K) {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = s.nameOf(key)
	}
	found := s.Cache.options.Shared.Get(ctx, names)
	for i, key := range keys {
		var e stored[V]
		if encoded := found[names[i]]; json.Unmarshal(encoded, &e) == nil {
			s.keep(key, e, len(encoded))
		}
	}
}

func (s *Source[K, V]) keep(key K, item stored[V], size int) *entry {
	e := &entry{value: item.Value, position: item.Position, slots: slotsOf(s.Tags(key)), asOf: item.AsOf, size: size}
	s.Cache.keep(s.entryKey(key), e)
	return e
}

func (s *Source[K, V]) store(key K, fetched stored[V]) (*entry, error) {
	encoded, err := json.Marshal(fetched)
	if err != nil {
		return nil, fmt.Errorf("encode %s: %w", s.Name, err)
	}
	e := s.keep(key, fetched, len(encoded))
	if confidential := s.Cache.options.Confidential; s.shared() && (confidential == nil || !confidential(string(encoded))) {
		s.Cache.options.Shared.Set(s.nameOf(key), encoded, s.Cache.options.MaxStale)
	}
	return e, nil
}
