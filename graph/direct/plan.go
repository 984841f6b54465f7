package direct

import (
	"slices"
	"strings"
	"sync/atomic"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
)

// Plan remembers which fields an operation selects from each type at each place,
// as they are first reached. All requests for the operation share it.
type Plan struct {
	schema *Schema
	// incremental is whether @defer counts. Otherwise its fragments come at once.
	incremental bool
	rootType    string
	root        place
	// room is how many more fields it keeps, since fragments can make many of a short text.
	room atomic.Int64
}

// NewPlan returns the plan of a valid operation, which keeps about maxFields.
func (s *Schema) NewPlan(operation *ast.OperationDefinition, incremental bool, maxFields int) *Plan {
	root := map[ast.Operation]*ast.Definition{ast.Query: s.Schema().Query, ast.Mutation: s.Schema().Mutation, ast.Subscription: s.Schema().Subscription}
	p := &Plan{schema: s, incremental: incremental, rootType: root[operation.Operation].Name, root: place{selections: operation.SelectionSet}}
	p.room.Store(int64(maxFields))
	return p
}

// RootFields returns the schema's name of each root field that runs.
func (p *Plan) RootFields(variables map[string]any) (names []string) {
	for _, f := range p.rootObject(variables).fields {
		names = append(names, f.Name)
	}
	return names
}

// place is a position in the response, with all that is selected there.
type place struct {
	selections ast.SelectionSet
	known      atomic.Pointer[objectPlan]
}

// objectPlan is what a place selects from one object type.
type objectPlan struct {
	name     string
	typ      *Type
	fields   []field
	deferred []*deferredFragment
	// plain is whether nothing in or below it can wait.
	plain bool
	// variable is whether it holds for one request's variables only.
	variable bool
	// next is the place's plan for another type.
	next *objectPlan
}

type field struct {
	graphql.CollectedField
	// key is the response key as JSON, with its colon.
	key                string
	canWait, delegated bool
	// arguments is set once they are read, if they hold no variable.
	arguments *atomic.Pointer[map[string]any]
	// below is nil for a field that is written in one piece: a scalar, an enum or introspection.
	below *place
	// inline is set where the field's objects are plain, so that they need no batch.
	inline *objectPlan
}

type deferredFragment struct {
	place
	directive *ast.Directive
	label     string
}

func (p *Plan) rootObject(variables map[string]any) *objectPlan {
	return p.object(&p.root, p.rootType, variables)
}

func (p *Plan) object(at *place, typeName string, variables map[string]any) *objectPlan {
	known := at.known.Load()
	for o := known; o != nil; o = o.next {
		if o.name == typeName {
			return o
		}
	}
	o := &objectPlan{name: typeName, typ: p.schema.Types[typeName], next: known}
	c := collector{plan: p, object: o, definition: p.schema.Schema().Types[typeName], variables: variables}
	c.collect(at.selections)
	o.plain = len(o.deferred) == 0
	for i := range o.fields {
		f := &o.fields[i]
		f.key = `"` + f.Alias + `":`
		f.delegated = slices.Contains(o.typ.Delegated, f.Name)
		f.canWait = f.delegated || slices.Contains(o.typ.Called, f.Name)
		if f.canWait && !slices.ContainsFunc(f.Arguments, func(a *ast.Argument) bool { return a.Value.Kind == ast.Variable }) {
			f.arguments = new(atomic.Pointer[map[string]any])
		}
		if len(f.Selections) > 0 && !isIntrospection(f.Definition) {
			f.below = &place{selections: f.Selections}
			// With @defer, another fragment may select more from the same result.
			if inner := f.Definition.Type.Name(); p.schema.Types[inner] != nil && (!f.canWait || !p.incremental) {
				if below := p.object(f.below, inner, variables); below.plain && !below.variable {
					f.inline = below
				}
			}
		}
		o.plain = o.plain && !f.canWait && (f.below == nil || f.inline != nil)
	}
	if !o.variable && p.room.Add(-int64(len(o.fields)+len(o.deferred))) >= 0 {
		at.known.CompareAndSwap(known, o) // The loser of a race collects again.
	}
	return o
}

func isIntrospection(f *ast.FieldDefinition) bool { return strings.HasPrefix(f.Type.Name(), "__") }
