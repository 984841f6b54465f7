package resolvers

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// A cohort is the ids that one field of one sort of object has, all over a list
// of the response. They share a selection, so whatever is loaded for one will be
// for all. Loading it for all at once needs no timer, and keeps the number of
// queries the same however long the list is and however busy the machine.
type cohort struct {
	// objects are those that the ids came from.
	objects map[value.ID]any

	mu    sync.Mutex
	loads map[loaderKey]any
}

// cohorts finds an id's cohort among the objects that a field of the document gave.
type cohorts map[*ast.Field]map[value.ID]*cohort

func (c *cohort) ids() []value.ID { return slices.Sorted(maps.Keys(c.objects)) }

// once runs a load for the cohort's first member, and gives the others its result.
func once[V any](c *cohort, id loaderKey, load func() (V, error)) (V, error) {
	c.mu.Lock()
	shared, ok := c.loads[id].(func() (V, error))
	if !ok {
		shared = sync.OnceValues(load)
		c.loads[id] = shared
	}
	c.mu.Unlock()
	return shared()
}

// do is once for work without a result.
func (c *cohort) do(id loaderKey, work func()) {
	_, _ = once(c, id, func() (struct{}, error) {
		work()
		return struct{}{}, nil
	})
}

// cohortOf looks for an id in the lists that the present field is within, from the inside out.
func (s *scope) cohortOf(ctx context.Context, id value.ID) *cohort {
	var outermost *graphql.FieldContext
	s.mu.Lock()
	defer s.mu.Unlock()
	for field := graphql.GetFieldContext(ctx); field != nil; field = field.Parent {
		if c := s.cohorts[field.Field.Field][id]; c != nil {
			return c
		}
		if field.Index != nil {
			outermost = field.Parent
		}
	}
	if outermost == nil || s.cohorts[outermost.Field.Field] != nil {
		return nil
	}
	s.enlist(outermost.Field.Field, reflect.ValueOf(outermost.Result))
	return s.cohorts[outermost.Field.Field][id]
}

// enlistLoaded makes cohorts of what the present field has loaded for a cohort.
func enlistLoaded[V any](ctx context.Context, s *scope, c *cohort, id loaderKey, loaded map[value.ID]V) {
	id.field = graphql.GetFieldContext(ctx).Field.Field
	c.do(id, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.enlist(id.field, reflect.ValueOf(slices.Collect(maps.Values(loaded))))
	})
}

func (s *scope) enlist(field *ast.Field, result reflect.Value) {
	type column struct {
		// sort is the prefix of the object's own id, and prefix that of the column's.
		sort, prefix value.Prefix
		index        int
	}
	if s.cohorts == nil {
		s.cohorts = cohorts{}
	}
	if s.cohorts[field] == nil {
		s.cohorts[field] = map[value.ID]*cohort{}
	}
	columns := map[column]*cohort{}
	eachObject(result, func(object reflect.Value) {
		ids := idsOf(object.Elem())
		for i, id := range ids {
			key := column{ids[0].Prefix(), id.Prefix(), i}
			if id == "" {
				continue
			}
			if columns[key] == nil {
				columns[key] = &cohort{objects: map[value.ID]any{}, loads: map[loaderKey]any{}}
			}
			columns[key].objects[id] = object.Interface()
			if s.cohorts[field][id] == nil {
				s.cohorts[field][id] = columns[key]
			}
		}
	})
}

// eachObject visits the pointers to structs in lists, pages and edges.
func eachObject(v reflect.Value, visit func(reflect.Value)) {
	switch v.Kind() {
	case reflect.Slice:
		for i := range v.Len() {
			eachObject(v.Index(i), visit)
		}
	case reflect.Interface:
		eachObject(v.Elem(), visit)
	case reflect.Struct:
		eachObject(v.FieldByName("Node"), visit)
	case reflect.Pointer:
		if v.Elem().Kind() != reflect.Struct {
			return
		}
		if shapeOf(v.Type().Elem()).page {
			eachObject(v.Elem().FieldByName("Nodes"), visit)
		} else {
			visit(v)
		}
	default:
	}
}

func idsOf(object reflect.Value) (ids []value.ID) {
	for _, path := range shapeOf(object.Type()).ids {
		if field, err := object.FieldByIndexErr(path); err == nil {
			ids = append(ids, value.ID(field.String()))
		}
	}
	return ids
}

// shape is what cohorts need to know of a struct type.
type shape struct {
	page bool
	ids  [][]int
}

var shapes sync.Map

func shapeOf(t reflect.Type) shape {
	if known, ok := shapes.Load(t); ok {
		return known.(shape)
	}
	var s shape
	for _, field := range reflect.VisibleFields(t) {
		s.page = s.page || field.Name == "HasNextPage"
		if field.Type == reflect.TypeFor[value.ID]() {
			s.ids = append(s.ids, field.Index)
		}
	}
	shapes.Store(t, s)
	return s
}
