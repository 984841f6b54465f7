package limits

import (
	"cmp"
	"slices"

	"github.com/vektah/gqlparser/v2/ast"
)

const (
	// DefaultPageSize applies where `first` is null.
	DefaultPageSize = 20

	// resolverCost is that of a field that may call a vendor or the database.
	resolverCost = 10
	// plainListSize is assumed for a list that is not paged.
	plainListSize = 5
)

// Pricing works out the cost of operations.
type Pricing struct {
	Schema *ast.Schema
	Limits Limits
	// HasResolver says which fields are expensive. Only a resolver can reach a
	// vendor, so a new field is priced without being listed anywhere.
	HasResolver func(typeName, field string) bool
}

// Cost returns the formula for a valid operation.
func (p Pricing) Cost(operation *ast.OperationDefinition) *Cost {
	e := estimator{Pricing: p, cost: &Cost{limits: p.Limits}, sizes: map[string]term{}, fields: map[*ast.Field]price{}, fragments: map[fragmentOn]price{}}
	root := map[ast.Operation]*ast.Definition{ast.Query: p.Schema.Query, ast.Mutation: p.Schema.Mutation, ast.Subscription: p.Schema.Subscription}
	e.cost.total = e.selectionSet(operation.SelectionSet, root[operation.Operation]).once
	return e.cost
}

// estimator remembers what it has priced, so that the formula grows only with the document's text.
type estimator struct {
	Pricing
	cost      *Cost
	sizes     map[string]term
	fields    map[*ast.Field]price
	fragments map[fragmentOn]price
}

type fragmentOn struct {
	name   string
	object *ast.Definition
}

// price is the cost of a selection. On a connection, a part of it is paid for each item.
type price struct{ once, perItem term }

func constant[N int | float64](n N) term { return term{constant: float64(n)} }

func (e *estimator) sum(a, b term) term     { return e.cost.combine(plus, a, b) }
func (e *estimator) product(a, b term) term { return e.cost.combine(times, a, b) }
func (e *estimator) greater(a, b term) term { return e.cost.combine(greater, a, b) }

func (e *estimator) selectionSet(selections ast.SelectionSet, object *ast.Definition) (sum price) {
	for _, selection := range selections {
		var p price
		switch s := selection.(type) {
		case *ast.Field:
			p = e.field(s, object)
		case *ast.InlineFragment:
			p = e.fragment(s.TypeCondition, s.SelectionSet, object)
		case *ast.FragmentSpread:
			var known bool
			if p, known = e.fragments[fragmentOn{s.Name, object}]; !known {
				p = e.fragment(s.Definition.TypeCondition, s.Definition.SelectionSet, object)
				e.fragments[fragmentOn{s.Name, object}] = p
			}
		}
		sum = price{e.sum(sum.once, p.once), e.sum(sum.perItem, p.perItem)}
	}
	return sum
}

func (e *estimator) fragment(on string, selections ast.SelectionSet, object *ast.Definition) price {
	if on != "" && on != object.Name && !slices.Contains(e.Schema.PossibleTypes[on], object) {
		return price{}
	}
	return e.selectionSet(selections, object)
}

func (e *estimator) field(field *ast.Field, object *ast.Definition) price {
	definition, own := object.Fields.ForName(field.Name), constant(1)
	if definition == nil { // __typename
		return price{once: own}
	}
	if e.HasResolver(object.Name, field.Name) {
		own = constant(resolverCost)
	}
	for _, argument := range field.Arguments {
		own = e.sum(own, e.argument(argument.Value))
	}
	inner, list := e.selected(field), definition.Type.Elem != nil
	var below term
	switch first := definition.Arguments.ForName("first"); {
	case first != nil && list:
		below = e.product(e.pageSize(field, first), e.greater(constant(1), inner.once))
	case first != nil:
		below = e.sum(inner.once, e.product(e.pageSize(field, first), inner.perItem))
	case list && object.Fields.ForName("pageInfo") != nil:
		return price{own, inner.once}
	case list:
		below = e.product(constant(e.listSize(object, field)), inner.once)
	case object.BuiltIn && field.Name == "ofType":
		// Introspection asks for this nine levels deep, and it is null for all but the first few.
		below = e.product(constant(0.5), inner.once)
	default:
		below = e.sum(inner.once, e.product(constant(DefaultPageSize), inner.perItem))
	}
	return price{once: e.sum(own, below)}
}

// selected prices what is selected from a field's value, as its most expensive possible type.
func (e *estimator) selected(field *ast.Field) price {
	highest, known := e.fields[field]
	if known || len(field.SelectionSet) == 0 {
		return highest
	}
	for _, object := range e.Schema.PossibleTypes[field.Definition.Type.Name()] {
		p := e.selectionSet(field.SelectionSet, object)
		highest = price{e.greater(highest.once, p.once), e.greater(highest.perItem, p.perItem)}
	}
	e.fields[field] = highest
	return highest
}

func (e *estimator) argument(value *ast.Value) term {
	if value.Kind == ast.Variable {
		if _, known := e.sizes[value.Raw]; !known {
			e.sizes[value.Raw] = e.cost.add(step{operator: sizeOfVariable, variable: value.Raw})
		}
		return e.sizes[value.Raw]
	}
	size := constant(len(value.Raw) / bytesPerPoint)
	if value.Kind == ast.ListValue {
		size = constant(len(value.Children))
	}
	for _, child := range value.Children {
		size = e.sum(size, e.argument(child.Value))
	}
	return size
}

func (e *estimator) pageSize(field *ast.Field, first *ast.ArgumentDefinition) term {
	given, _ := first.DefaultValue.Value(nil)
	if argument := field.Arguments.ForName(first.Name); argument != nil {
		if argument.Value.Kind == ast.Variable {
			return e.cost.add(step{operator: pageSizeInVariable, variable: argument.Value.Raw, a: constant(pageSizeOf(given))})
		}
		given, _ = argument.Value.Value(nil) // The document is valid.
	}
	e.cost.err = cmp.Or(e.cost.err, e.cost.checkPageSize(pageSizeOf(given)))
	return constant(pageSizeOf(given))
}

// listSize uses averages for introspection, where most lists are empty or short.
func (e *estimator) listSize(object *ast.Definition, field *ast.Field) int {
	switch {
	case !object.BuiltIn || field.Name == "fields":
		return plainListSize
	case field.Name == "types":
		return len(e.Schema.Types)
	default:
		return 1
	}
}
