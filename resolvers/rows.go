package resolvers

import (
	"context"
	"reflect"
	"strconv"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// objectBytes is what a loaded object is taken to weigh.
const objectBytes = 512

// viewer is a customer whose rows are cached.
type viewer struct {
	person value.ID
	// name starts their keys, and no other viewer's.
	name string
}

func viewerOf(c auth.Caller) viewer {
	return viewer{c.PersonID, string(c.PersonID) + strconv.Quote(c.Login())}
}

// key names what a loader gave the viewer for an id. A string hashes several times faster than a struct.
func (v viewer) key(loader loaderKey, id value.ID) string {
	return v.name + loader.name + " " + strconv.Itoa(loader.page.First) + " " + strconv.Itoa(len(loader.page.After)) + " " + loader.page.After + string(id)
}

// load gets what a service has for an id, as the caller may see it. The name must
// differ between batch functions of the same type.
func load[V any](ctx context.Context, name string, batch func(context.Context, auth.Caller, []value.ID) (map[value.ID]V, error), id value.ID) (none V, err error) {
	if id == "" {
		return none, nil
	}
	loader := loaderKey{name: name}
	if rows, ok := cachedRows(ctx, loader, id).(V); ok {
		return rows, nil
	}
	return loadThrough(ctx, loader, id, caching(scopeOf(ctx), loader, batch, func(rows V) int {
		if list := reflect.ValueOf(rows); list.Kind() == reflect.Slice {
			return list.Len()
		}
		return 1
	}))
}

// loadPage is load for a page of a parent's list.
func loadPage[V any](ctx context.Context, name string, batch func(context.Context, auth.Caller, []value.ID, value.Page) (map[value.ID]*value.Connection[V], error), parent value.ID, first *int, after *string) (*value.Connection[V], error) {
	page, err := pageOf(first, after)
	if err != nil {
		return nil, err
	}
	loader := loaderKey{name: name, page: page}
	if rows, ok := cachedRows(ctx, loader, parent).(*value.Connection[V]); ok {
		return rows, nil
	}
	ofPage := func(ctx context.Context, c auth.Caller, parents []value.ID) (map[value.ID]*value.Connection[V], error) {
		return batch(ctx, c, parents, page)
	}
	return loadThrough(ctx, loader, parent, caching(scopeOf(ctx), loader, ofPage, func(rows *value.Connection[V]) int { return len(value.OrZero(rows).Nodes) }))
}

// cachedRows returns what a customer's earlier query loaded for an id, or nil.
func cachedRows(ctx context.Context, loader loaderKey, id value.ID) (rows any) {
	if s := scopeOf(ctx); s != nil && s.viewer.person != "" {
		rows, _ = s.rows.Get(ctx, s.viewer.key(loader, id))
	}
	return rows
}

// caching runs a batch as the caller. In a customer's query it caches the results
// until a write names their id or the customer. count says how many objects a result has.
func caching[V any](s *scope, loader loaderKey, batch func(context.Context, auth.Caller, []value.ID) (map[value.ID]V, error), count func(V) int) func(context.Context, []value.ID) (map[value.ID]V, error) {
	return func(ctx context.Context, ids []value.ID) (map[value.ID]V, error) {
		if s == nil || s.viewer.person == "" {
			return batch(ctx, caller(ctx), ids)
		}
		ctx, trace := s.services.Log.TraceRows(ctx, s.services.Cache, append([]value.ID{s.viewer.person}, ids...)...)
		loaded, err := batch(ctx, caller(ctx), ids)
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			s.rows.Put(s.viewer.key(loader, id), loaded[id], count(loaded[id])*objectBytes, trace)
		}
		return loaded, nil
	}
}
