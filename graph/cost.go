package graph

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/graph/executor"
	"github.com/stadttor/stadttor/internal/platform/auth"
)

const (
	// DefaultPageSize applies where `first` is null.
	DefaultPageSize = 20

	// lookUpCost is that of a field that may call a vendor or the database.
	lookUpCost = 10
	// plainListSize is assumed for a list that is not paged.
	plainListSize = 5
)

// hasResolver reports whether a field is charged as a look-up. Only a resolver
// can reach a vendor, so a new field is priced without being listed anywhere.
func hasResolver(object *ast.Definition, field *ast.FieldDefinition) bool {
	resolver, ok := reflect.TypeFor[executor.ResolverRoot]().MethodByName(object.Name)
	if !ok {
		return false
	}
	for method := range resolver.Type.Out(0).Methods() {
		if strings.EqualFold(method.Name, field.Name) {
			return true
		}
	}
	return false
}

// pricing checks what depends on an operation's variables: their values, its page sizes and its cost.
type pricing struct {
	schema  *ast.Schema
	limits  Limits
	lookUps map[*ast.FieldDefinition]bool
}

func newPricing(schema *ast.Schema, limits Limits) *pricing {
	p := &pricing{schema, limits, map[*ast.FieldDefinition]bool{}}
	for _, object := range schema.Types {
		for _, field := range object.Fields {
			p.lookUps[field] = hasResolver(object, field)
		}
	}
	return p
}

func (*pricing) ExtensionName() string { return "Pricing" }

func (*pricing) Validate(graphql.ExecutableSchema) error { return nil }

func (p *pricing) MutateOperationContext(ctx context.Context, op *graphql.OperationContext) *gqlerror.Error {
	e := estimate{pricing: p, variables: op.Variables, variableCosts: map[string]float64{}, below: map[*ast.Field]price{}}
	for _, variable := range op.Operation.VariableDefinitions {
		path := ast.Path{ast.PathName("variable"), ast.PathName(variable.Variable)}
		e.variableCosts[variable.Variable] = e.variable(path, variable.Type.Name(), op.Variables[variable.Variable])
	}
	root := p.schema.Query
	switch op.Operation.Operation {
	case ast.Mutation:
		root = p.schema.Mutation
	case ast.Subscription:
		root = p.schema.Subscription
	}
	most, setting := p.limits.Cost, "MAX_COST"
	if auth.CallerOf(ctx).IsStaff() {
		most, setting = p.limits.StaffCost, "MAX_STAFF_COST"
	}
	if cost := e.selectionSet(op.Operation.SelectionSet, root).once; cost > float64(most) {
		e.check(math.MaxInt, most, setting, fmt.Sprintf("the cost of %.0f", cost))
	}
	return gqlerror.WrapIfUnwrapped(e.err)
}

// estimate is the cost of one operation if every page is full. Floats, because they do not wrap round.
type estimate struct {
	*pricing
	variables     map[string]any
	variableCosts map[string]float64
	// below keeps nested interfaces from taking exponential time.
	below map[*ast.Field]price
	err   error
}

// price is the cost of a selection. On a connection, a part of it is paid for each item.
type price struct{ once, perItem float64 }

func (e *estimate) check(amount, most int, setting, what string) {
	if e.err == nil {
		e.err = within(amount, most, setting, what)
	}
}

func (e *estimate) selectionSet(selections ast.SelectionSet, object *ast.Definition) (sum price) {
	for _, selection := range selections {
		var p price
		switch selection := selection.(type) {
		case *ast.Field:
			p = e.field(selection, object)
		case *ast.InlineFragment:
			p = e.fragment(selection.TypeCondition, selection.SelectionSet, object)
		case *ast.FragmentSpread:
			p = e.fragment(selection.Definition.TypeCondition, selection.Definition.SelectionSet, object)
		}
		sum = price{sum.once + p.once, sum.perItem + p.perItem}
	}
	return sum
}

func (e *estimate) fragment(on string, selections ast.SelectionSet, object *ast.Definition) price {
	if on != "" && on != object.Name && !slices.Contains(e.schema.PossibleTypes[on], object) {
		return price{}
	}
	return e.selectionSet(selections, object)
}

func (e *estimate) field(field *ast.Field, object *ast.Definition) price {
	definition := object.Fields.ForName(field.Name)
	if definition == nil { // __typename
		return price{once: 1}
	}
	own := 1.0
	if e.lookUps[definition] {
		own = lookUpCost
	}
	for _, argument := range field.Arguments {
		own += e.literal(argument.Value)
	}
	inner, list := e.selected(field), definition.Type.Elem != nil
	switch first := definition.Arguments.ForName("first"); {
	case first != nil && list:
		return price{once: own + e.pageSize(field, first)*max(1, inner.once)}
	case first != nil:
		return price{once: own + inner.once + e.pageSize(field, first)*inner.perItem}
	case list && object.Fields.ForName("pageInfo") != nil:
		return price{own, inner.once}
	case list:
		return price{once: own + e.listSize(object, field)*inner.once}
	default:
		return price{once: own + inner.once + DefaultPageSize*inner.perItem}
	}
}

// selected prices what is selected from a field's value, as its dearest possible type.
func (e *estimate) selected(field *ast.Field) price {
	dearest, known := e.below[field]
	if known || len(field.SelectionSet) == 0 {
		return dearest
	}
	for _, object := range e.schema.PossibleTypes[field.Definition.Type.Name()] {
		p := e.selectionSet(field.SelectionSet, object)
		dearest = price{max(dearest.once, p.once), max(dearest.perItem, p.perItem)}
	}
	e.below[field] = dearest
	return dearest
}

func (e *estimate) pageSize(field *ast.Field, first *ast.ArgumentDefinition) float64 {
	given := first.DefaultValue
	if argument := field.Arguments.ForName(first.Name); argument != nil {
		if _, set := e.variables[argument.Value.Raw]; set || argument.Value.Kind != ast.Variable {
			given = argument.Value
		}
	}
	// A variable can hold any kind of number, or a string of digits.
	number, _ := given.Value(e.variables)
	size, err := strconv.ParseFloat(fmt.Sprint(number), 64)
	if err != nil || math.IsNaN(size) {
		size = DefaultPageSize
	}
	size = min(max(size, 0), math.MaxInt32)
	e.check(int(size), e.limits.PageSize, "MAX_PAGE_SIZE", "the page size in `first`")
	return size
}

// listSize uses averages for introspection, where most lists are empty or short.
func (e *estimate) listSize(object *ast.Definition, field *ast.Field) float64 {
	switch {
	case !object.BuiltIn || field.Name == "fields":
		return plainListSize
	case field.Name == "types":
		return float64(len(e.schema.Types))
	default:
		return 1
	}
}
