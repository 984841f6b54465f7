package direct

import (
	"slices"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
)

// collector is the specification's CollectFields. A deferred fragment is set
// aside whole, so it can share fields with the first part and with other fragments.
type collector struct {
	plan       *Plan
	object     *objectPlan
	definition *ast.Definition
	variables  map[string]any
	visited    []string
}

func (c *collector) collect(selections ast.SelectionSet) {
	for _, selection := range selections {
		switch s := selection.(type) {
		case *ast.Field:
			if c.included(s.Directives) {
				c.field(s)
			}
		case *ast.InlineFragment:
			if c.applies(s.TypeCondition) && c.included(s.Directives) && !c.deferred(s.Directives, s.SelectionSet) {
				c.collect(s.SelectionSet)
			}
		case *ast.FragmentSpread:
			fragment := s.Definition
			if c.applies(fragment.TypeCondition) && c.included(s.Directives) && !c.deferred(s.Directives, fragment.SelectionSet) && !slices.Contains(c.visited, s.Name) {
				c.visited = append(c.visited, s.Name)
				c.collect(fragment.SelectionSet)
			}
		}
	}
}

func (c *collector) field(source *ast.Field) {
	for i := range c.object.fields {
		if f := &c.object.fields[i]; f.Alias == source.Alias {
			f.Selections = append(slices.Clip(f.Selections), source.SelectionSet...)
			return
		}
	}
	// The object's own definition counts, which can be stricter than its interface's.
	if own := c.definition.Fields.ForName(source.Name); own != nil && own != source.Definition {
		source = new(*source)
		source.Definition = own
	}
	c.object.fields = append(c.object.fields, field{CollectedField: graphql.CollectedField{Field: source, Selections: source.SelectionSet}})
}

func (c *collector) applies(condition string) bool {
	return condition == "" || slices.Contains(c.plan.schema.Schema().PossibleTypes[condition], c.definition)
}

func (c *collector) included(directives ast.DirectiveList) bool {
	return c.argument(directives.ForName("skip"), "if") != true && c.argument(directives.ForName("include"), "if") != false
}

// deferred sets a fragment aside if it asks for that.
func (c *collector) deferred(directives ast.DirectiveList, selections ast.SelectionSet) bool {
	directive := directives.ForName("defer")
	if directive == nil || !c.plan.incremental || c.argument(directive, "if") == false {
		return false
	}
	if !slices.ContainsFunc(c.object.deferred, func(d *deferredFragment) bool { return d.directive == directive }) {
		label, _ := c.argument(directive, "label").(string)
		c.object.deferred = append(c.object.deferred, &deferredFragment{place: place{selections: selections}, directive: directive, label: label})
	}
	return true
}

// argument returns nil where the directive or the argument is absent.
func (c *collector) argument(directive *ast.Directive, name string) any {
	if directive == nil {
		return nil
	}
	argument := directive.Arguments.ForName(name)
	if argument == nil {
		return nil
	}
	c.object.variable = c.object.variable || argument.Value.Kind == ast.Variable
	value, _ := argument.Value.Value(c.variables) // The document is valid.
	return value
}
