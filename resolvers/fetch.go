package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// fetch gets a vendor's data through the cache. A cache hit does not wait for a batch.
func fetch[K comparable, V any](ctx context.Context, ref cache.Ref[K, V]) (cache.Item[V], error) {
	if item, ok := ref.Source.Peek(ctx, ref.Key); ok {
		return item, nil
	}
	result, err := loadThrough(ctx, loaderKey{name: ref.Source.Name}, ref.Key, itemsOf(ref.Source))
	if err != nil {
		return result.Item, err
	}
	return result.Item, result.Err
}

// fetchValue gets a vendor's data without its age.
func fetchValue[K comparable, V any](ctx context.Context, ref cache.Ref[K, V]) (V, error) {
	item, err := fetch(ctx, ref)
	return item.Value, err
}

func itemsOf[K comparable, V any](source *cache.Source[K, V]) func(context.Context, []K) (map[K]cache.Result[V], error) {
	return func(ctx context.Context, keys []K) (map[K]cache.Result[V], error) {
		return source.GetMany(ctx, keys), nil
	}
}

// fetchField picks a field from a vendor's data. It is null where the vendor has no such object.
func fetchField[K comparable, V, F any](ctx context.Context, ref cache.Ref[K, *V], pick func(*V) F) (none F, err error) {
	item, err := fetch(ctx, ref)
	if err != nil || item.Value == nil {
		return none, err
	}
	return pick(item.Value), nil
}

// fetchFreshness says how old a vendor's data is.
func fetchFreshness[K comparable, V any](ctx context.Context, ref cache.Ref[K, V]) (*value.Freshness, error) {
	item, err := fetch(ctx, ref)
	if err != nil {
		return nil, err
	}
	return new(freshnessOf(item)), nil
}

// fetchList gets a vendor's list, and makes an object of each element.
func fetchList[K comparable, Data, Object any](ctx context.Context, ref cache.Ref[K, []Data], object func(Data, value.Freshness) Object) ([]Object, error) {
	item, err := fetch(ctx, ref)
	objects := make([]Object, len(item.Value))
	for i, data := range item.Value {
		objects[i] = object(data, freshnessOf(item))
	}
	return objects, err
}

func freshnessOf[V any](item cache.Item[V]) value.Freshness {
	return value.Freshness{AsOf: item.AsOf, Stale: item.Stale}
}
