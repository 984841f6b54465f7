//go:build unix

package limits_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"

	"github.com/stadttor/stadttor/test/rig"
)

// deferrable lists the fields that random queries select from each type, with the type of each object.
var deferrable = map[string][]struct{ name, below string }{
	"Person":          {{"id", ""}, {"customerNumber", ""}, {"displayName", ""}, {"addresses", "Address"}, {"claims", "ClaimConnection"}},
	"Address":         {{"city", ""}, {"postalCode", ""}},
	"ClaimConnection": {{"totalCount", ""}, {"nodes", "Claim"}},
	"Claim":           {{"id", ""}, {"invoiceNumber", ""}},
}

const everyDeferrable = `{ me { id customerNumber displayName addresses { city postalCode } claims { totalCount nodes { id invoiceNumber } } } }`

// deferringQuery writes a query whose fragments overlap, nest and repeat.
type deferringQuery struct {
	*rand.Rand
	labels      int
	definitions []string
	namesByType map[string][]string
}

func (q *deferringQuery) directive() string {
	q.labels++
	return []string{"", "@defer", "@defer(if: false)", fmt.Sprintf(`@defer(label: "l%d")`, q.labels)}[min(q.IntN(6), 3)]
}

func (q *deferringQuery) selections(typeName string, depth int) string {
	var all []string
	for range 1 + q.IntN(3) {
		fields, names := deferrable[typeName], q.namesByType[typeName]
		switch field, choice := fields[q.IntN(len(fields))], q.IntN(6); {
		case choice == 0 && len(names) > 0:
			all = append(all, "..."+names[q.IntN(len(names))]+" "+q.directive())
		case choice == 1 && depth < 3:
			body := q.selections(typeName, depth+1)
			name := fmt.Sprint("F", len(q.definitions))
			q.definitions, q.namesByType[typeName] = append(q.definitions, "fragment "+name+" on "+typeName+body), append(q.namesByType[typeName], name)
			all = append(all, "..."+name+" "+q.directive())
		case choice == 2 && depth < 3:
			all = append(all, "... "+q.directive()+q.selections(typeName, depth+1))
		case field.below != "":
			all = append(all, field.name+q.selections(field.below, depth))
		default:
			all = append(all, field.name)
		}
	}
	return " { " + strings.Join(all, " ") + " }"
}

// piece is a response's first part, which has no path, or a patch.
type piece struct {
	Data  any
	Path  []any
	Label string
}

// deferModel works out a query's pieces from all of its data.
type deferModel struct {
	fragments ast.FragmentDefinitionList
	patches   []piece
}

// pick returns what the selections take from the data at once, and notes a patch for each deferred fragment.
func (m *deferModel) pick(selections ast.SelectionSet, data any, path []any) any {
	if items, ok := data.([]any); ok {
		picked := make([]any, len(items))
		for i, item := range items {
			picked[i] = m.pick(selections, item, append(slices.Clip(path), i))
		}
		return picked
	}
	object, ok := data.(vars)
	if !ok {
		return data
	}
	below := map[string]ast.SelectionSet{}
	for queue := slices.Clone(selections); len(queue) > 0; queue = queue[1:] {
		var directive *ast.Directive
		var fragment ast.SelectionSet
		switch s := queue[0].(type) {
		case *ast.Field:
			below[s.Name] = append(below[s.Name], s.SelectionSet...)
		case *ast.InlineFragment:
			directive, fragment = s.Directives.ForName("defer"), s.SelectionSet
		case *ast.FragmentSpread:
			directive, fragment = s.Directives.ForName("defer"), m.fragments.ForName(s.Name).SelectionSet
		}
		if directive == nil || directive.Arguments.ForName("if") != nil {
			queue = append(queue, fragment...)
			continue
		}
		patch := piece{Data: m.pick(fragment, data, path), Path: path}
		if label := directive.Arguments.ForName("label"); label != nil {
			patch.Label = label.Value.Raw
		}
		m.patches = append(m.patches, patch)
	}
	picked := vars{}
	for name, selected := range below {
		picked[name] = m.pick(selected, object[name], append(slices.Clip(path), name))
	}
	return picked
}

func distinct(t *testing.T, pieces []piece) []string {
	texts := map[string]bool{}
	for _, p := range pieces {
		texts[string(encode(t, p))] = true
	}
	return slices.Sorted(maps.Keys(texts))
}

func TestEachFragmentComesWholeHoweverFragmentsOverlapAndRepeat(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	customer := at(r.Gateway, r.Customer("10001"))
	data, deferring := customer.Query(everyDeferrable, nil).Value, 0
	for seed := range uint64(200) {
		q := deferringQuery{Rand: rand.New(rand.NewPCG(seed, 0)), namesByType: map[string][]string{}}
		text := "{ me" + q.selections("Person", 0) + " } "
		text += strings.Join(q.definitions, " ")
		document, err := parser.ParseQuery(&ast.Source{Input: text})
		rig.Must(t, err)
		model := deferModel{fragments: document.Fragments}
		first := piece{Data: model.pick(document.Operations[0].SelectionSet, data, nil)}
		if len(model.patches) == 0 {
			answered(t, customer.parts(t, query(text))).Is(string(encode(t, first.Data)))
			continue
		}
		deferring++

		var got []piece
		next := customer.openParts(t, query(text), iosQuery)
		for body := next(); body != ""; body = next() {
			var part struct {
				piece
				Incremental []piece
			}
			rig.Must(t, json.Unmarshal([]byte(body), &part))
			if got = append(got, part.Incremental...); len(got) == 0 {
				got = []piece{part.piece}
			}
		}
		if want := distinct(t, append(model.patches, first)); !slices.Equal(distinct(t, got), want) {
			t.Fatalf("%s\ngave %s\nwant %s", text, distinct(t, got), want)
		}
	}
	if deferring < 50 {
		t.Errorf("only %d queries deferred anything", deferring)
	}
}
