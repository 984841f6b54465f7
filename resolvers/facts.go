package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// fetch gets a vendor's fact. One that is warm does not wait for a batch.
func fetch[K comparable, V any](ctx context.Context, ref cache.Ref[K, V]) (cache.Fact[V], error) {
	if fact, ok := ref.Source.Peek(ctx, ref.Key); ok {
		return fact, nil
	}
	result, err := loadThrough(ctx, loaderKey{name: ref.Source.Name}, ref.Key, factsOf(ref.Source))
	if err != nil {
		return result.Fact, err
	}
	return result.Fact, result.Err
}

// fetchValue gets a vendor's fact without its age.
func fetchValue[K comparable, V any](ctx context.Context, ref cache.Ref[K, V]) (V, error) {
	fact, err := fetch(ctx, ref)
	return fact.Value, err
}

func factsOf[K comparable, V any](source *cache.Source[K, V]) func(context.Context, []K) (map[K]cache.Result[V], error) {
	return func(ctx context.Context, keys []K) (map[K]cache.Result[V], error) {
		return source.GetMany(ctx, keys), nil
	}
}

// among returns ref. Its callers are about to drop it, since fetch batches a list by itself.
func among[O any, K comparable, V any](_ context.Context, _ value.ID, ref cache.Ref[K, V], _ func(O) (K, bool)) cache.Ref[K, V] {
	return ref
}

// fetchField picks a field from a vendor's fact. It is null where the vendor has no such object.
func fetchField[K comparable, V, F any](ctx context.Context, ref cache.Ref[K, *V], pick func(*V) F) (none F, err error) {
	fact, err := fetch(ctx, ref)
	if err != nil || fact.Value == nil {
		return none, err
	}
	return pick(fact.Value), nil
}

// fetchFreshness says how old a vendor's fact is.
func fetchFreshness[K comparable, V any](ctx context.Context, ref cache.Ref[K, V]) (*value.Freshness, error) {
	fact, err := fetch(ctx, ref)
	if err != nil {
		return nil, err
	}
	return new(freshnessOf(fact)), nil
}

// fetchList gets a vendor's list, and makes an object of each item.
func fetchList[K comparable, Facts, Object any](ctx context.Context, ref cache.Ref[K, []Facts], object func(Facts, value.Freshness) Object) ([]Object, error) {
	fact, err := fetch(ctx, ref)
	objects := make([]Object, len(fact.Value))
	for i, facts := range fact.Value {
		objects[i] = object(facts, freshnessOf(fact))
	}
	return objects, err
}

func freshnessOf[V any](fact cache.Fact[V]) value.Freshness {
	return value.Freshness{AsOf: fact.AsOf, Stale: fact.Stale}
}
