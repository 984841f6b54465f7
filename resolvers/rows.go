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

// viewer is a customer whose rows are kept.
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

// loadRows gets an id's rows from the cheapest place that has them: what was kept
// from the customer's last query, the load for the id's cohort, or a timed batch.
func loadRows[V any](ctx context.Context, loader loaderKey, id value.ID, batch func(context.Context, []value.ID) (map[value.ID]V, error)) (none V, err error) {
	s := scopeOf(ctx)
	if s == nil {
		return loadThrough(ctx, loader, id, batch)
	}
	if s.viewer.person != "" {
		kept, _ := s.rows.Get(ctx, s.viewer.key(loader, id))
		if rows, ok := kept.(V); ok {
			return rows, nil
		}
		batch = keeping(s, loader, batch)
	}
	if err := ctx.Err(); err != nil {
		return none, err
	}
	loader.of = reflect.TypeFor[V]()
	c := s.cohortOf(ctx, id)
	if c == nil || len(c.objects) > maxCohort {
		return loadThrough(ctx, loader, id, batch)
	}
	loaded, err := once(c, loader, func() (map[value.ID]V, error) { return runBatch(s.ctx, loader, c.ids(), batch) })
	enlistLoaded(ctx, s, c, loader, loaded)
	return loaded[id], err
}

// keeping makes a batch keep its results until a write names their id or their viewer.
func keeping[V any](s *scope, loader loaderKey, batch func(context.Context, []value.ID) (map[value.ID]V, error)) func(context.Context, []value.ID) (map[value.ID]V, error) {
	return func(ctx context.Context, ids []value.ID) (map[value.ID]V, error) {
		ctx, trace := s.services.Log.TraceRows(ctx, s.services.Cache, append([]value.ID{s.viewer.person}, ids...)...)
		loaded, err := batch(ctx, ids)
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			size := 0
			eachObject(reflect.ValueOf(loaded[id]), func(reflect.Value) { size += objectBytes })
			s.rows.Put(s.viewer.key(loader, id), loaded[id], size, trace)
		}
		return loaded, nil
	}
}
