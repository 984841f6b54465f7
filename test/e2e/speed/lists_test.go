//go:build unix

package speed_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/test/rig"
)

const (
	fewItems, manyItems = 4, 24
	// slack allows for items that differ in kind, and for batches that come in two: items
	// whose vendor data another field has just cached reach their next loader before the others.
	// A cost for each item would add manyItems - fewItems.
	slack = 16
	// maxRoundTrips is short of one for each item, and allows for a busy machine that splits one.
	maxRoundTrips = 16
)

// unlimited returns settings under which no limit refuses a query or splits a round trip.
func unlimited() map[string]string {
	settings := map[string]string{"MAX_STAFF_COST": "1000000000", "MAX_ALIASES": "1000", "MAX_DEPTH": "40"}
	for _, vendor := range sandbox.Vendors {
		settings[string(vendor)+"_MAX_CONCURRENT"] = "500"
	}
	return settings
}

// TestNoListCostsMoreForMoreItems asks, with cold caches, for every field of the
// items of every list that a query can reach.
func TestNoListCostsMoreForMoreItems(t *testing.T) {
	t.Parallel()
	q := startQuiet(t, rig.Options{Persons: manyItems, Settings: unlimited()})
	lists, withVendors := listQueries(q.vendors), 0
	for _, list := range lists {
		few, _ := q.cost(t, list, fewItems)
		many, trips := q.cost(t, list, manyItems)
		if many.SQL > few.SQL+slack || trips > maxRoundTrips {
			t.Errorf("%d items cost %+v, and %d cost %+v in %d round trips to vendors: %s", fewItems, few, manyItems, many, trips, list)
		}
		if many.Vendor >= manyItems/2 {
			withVendors++
		}
	}
	if len(lists) < 50 || withVendors < 10 {
		t.Errorf("only %d lists were found, and %d of them call vendors for their items", len(lists), withVendors)
	}
}

// cost leaves out the audit trail's entries, of which some fields must write one for each item.
func (q *quiet) cost(t *testing.T, query string, first int) (w work, trips int) {
	entries := func() int64 {
		count, err := strconv.ParseInt(q.Admin().Query(`{ auditTrail { totalCount } }`, nil).Get("auditTrail.totalCount").String(), 10, 64)
		rig.Must(t, err)
		return count
	}
	before := entries()
	w = q.count(func() { trips = q.roundTrips(t, query, first, first == manyItems) })
	w.SQL -= entries() - before
	return w, trips
}

// roundTrips runs a query with cold caches. With hold, vendor calls wait until no
// more come and then go together, and it returns how often that happened.
func (q *quiet) roundTrips(t *testing.T, query string, first int, hold bool) (trips int) {
	q.vendors.Advance(48 * time.Hour)
	var mu sync.Mutex
	var release chan struct{}
	var quiet *time.Timer
	ctx := connectors.WithObserver(t.Context(), func(context.Context, string, string) func(error) {
		if !hold {
			return nil
		}
		mu.Lock()
		if release == nil || !quiet.Stop() {
			trips, release = trips+1, make(chan struct{})
		}
		mine := release
		quiet = time.AfterFunc(40*time.Millisecond, func() { close(mine) })
		mu.Unlock()
		<-mine
		return nil
	})
	body, _ := json.Marshal(vars{"query": strings.ReplaceAll(query, "$first", fmt.Sprint(first))})
	request := httptest.NewRequestWithContext(ctx, http.MethodPost, "/graphql", bytes.NewReader(body))
	request.Header = q.Admin().Header.Clone()
	request.Header.Set("Content-Type", "application/json")
	recorder := httptest.NewRecorder()
	q.App.Handler().ServeHTTP(recorder, request)
	if answer := recorder.Body.String(); !strings.Contains(answer, `"data":`) || strings.Contains(answer, `"INTERNAL"`) {
		t.Errorf("%s: %.500s", query, answer)
	}
	mu.Lock()
	defer mu.Unlock()
	return trips
}

// listQueries returns a query for each list of objects, by way of `persons` where there is one.
func listQueries(r *rig.Rig) (queries []string) {
	type reached struct {
		typ *ast.Definition
		// around is the query, with %s for what is selected from the type.
		around string
	}
	queue, seen := []reached{}, map[string]bool{}
	follow := func(from reached, field *ast.FieldDefinition) {
		typ, around, list := rig.Schema.Types[field.Type.Name()], fmt.Sprintf(from.around, call(r, field, from.typ)+" { %s }"), field.Type.Elem != nil
		if nodes := typ.Fields.ForName("nodes"); nodes != nil {
			typ, around, list = rig.Schema.Types[nodes.Type.Name()], fmt.Sprintf(around, count(typ)+" nodes { %s }"), true
		}
		for _, object := range rig.Schema.PossibleTypes[typ.Name] {
			if object.Kind != ast.Object || object.BuiltIn {
				continue
			}
			next := reached{object, fmt.Sprintf(around, "... on "+object.Name+" { %s }")}
			if list {
				queries = append(queries, fmt.Sprintf(next.around, everyField(r, object)))
			}
			if !seen[object.Name] && typ.Name != "Node" {
				seen[object.Name], queue = true, append(queue, next)
			}
		}
	}
	root := reached{rig.Schema.Query, "{ %s }"}
	for _, field := range slices.Insert(slices.Clone(root.typ.Fields), 0, root.typ.Fields.ForName("persons")) {
		for follow(root, field); len(queue) > 0; queue = queue[1:] {
			for _, inner := range queue[0].typ.Fields {
				follow(queue[0], inner)
			}
		}
	}
	return queries
}

func count(connection *ast.Definition) string {
	if connection.Fields.ForName("totalCount") != nil {
		return "totalCount"
	}
	return ""
}

func everyField(r *rig.Rig, object *ast.Definition) (selection string) {
	for _, field := range object.Fields {
		if selection += " " + call(r, field, object); !rig.Schema.Types[field.Type.Name()].IsLeafType() {
			selection += " { __typename }"
		}
	}
	return selection
}

// call is a field with its required arguments. Only the outermost page has a size that varies.
func call(r *rig.Rig, field *ast.FieldDefinition, parent *ast.Definition) string {
	var arguments []string
	for _, argument := range field.Arguments {
		if argument.Name == "first" && parent == rig.Schema.Query {
			arguments = append(arguments, "first: $first")
		} else if argument.Type.NonNull && argument.DefaultValue == nil {
			arguments = append(arguments, argument.Name+": "+sample(r, argument.Type))
		}
	}
	return strings.TrimSuffix(field.Name+"("+strings.Join(arguments, ", ")+")", "()")
}

func sample(r *rig.Rig, t *ast.Type) string {
	switch typ := rig.Schema.Types[t.Name()]; typ.Kind {
	case ast.Enum:
		return typ.EnumValues[0].Name
	case ast.InputObject:
		var fields []string
		for _, field := range typ.Fields {
			if field.Type.NonNull && field.DefaultValue == nil {
				fields = append(fields, field.Name+": "+sample(r, field.Type))
			}
		}
		return "{" + strings.Join(fields, ", ") + "}"
	}
	literal, _ := json.Marshal(vars{
		"ID": "per_demo10001", "String": "04999", "Int": 1, "Boolean": true, "Decimal": "1",
		"Date": r.Today(), "DateTime": r.Now(), "YearMonth": r.Today().YearMonth(),
	}[t.Name()])
	return string(literal)
}
