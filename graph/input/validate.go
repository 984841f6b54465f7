// Package input validates documents, and coerces their arguments and variables
// as the GraphQL specification says, before anything executes.
//
// It is not part of the module's Go API.
package input

import (
	"maps"
	"slices"

	"github.com/99designs/gqlgen/graphql/errcode"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/parser"
	"github.com/vektah/gqlparser/v2/validator/core"
	"github.com/vektah/gqlparser/v2/validator/rules"

	"github.com/stadttor/stadttor/graph/limits"
)

// maxValidationErrors ends validation early. Each error can quote a large value.
const maxValidationErrors = 10

// stages holds the rules. The slowest runs only on a document that passes the rest.
var stages = [][]core.RuleFunc{quickRules(), {rules.OverlappingFieldsCanBeMergedRule.RuleFunc}}

// quickRules make no suggestions, which compare every wrong name with every right one.
func quickRules() (quick []core.RuleFunc) {
	all := rules.NewDefaultRules()
	all.RemoveRule(rules.OverlappingFieldsCanBeMergedRule.Name)
	all.RemoveRule(rules.MaxIntrospectionDepth.Name) // CheckShape applies the setting.
	all.ReplaceRule(rules.FieldsOnCorrectTypeRule.Name, rules.FieldsOnCorrectTypeRuleWithoutSuggestions.RuleFunc)
	all.ReplaceRule(rules.KnownArgumentNamesRule.Name, rules.KnownArgumentNamesRuleWithoutSuggestions.RuleFunc)
	all.ReplaceRule(rules.KnownTypeNamesRule.Name, rules.KnownTypeNamesRuleWithoutSuggestions.RuleFunc)
	all.RemoveRule(rules.ValuesOfCorrectTypeRule.Name) // checkLiterals is exact.
	all.ReplaceRule(rules.SingleFieldSubscriptionsRule.Name, singleFieldSubscriptions)
	byName := all.GetInner()
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		quick = append(quick, byName[name])
	}
	return quick
}

// singleFieldSubscriptions counts response keys, where gqlparser's rule counts field names.
func singleFieldSubscriptions(observers *core.Events, addError core.AddErrFunc) {
	observers.OnOperation(func(_ *core.Walker, operation *ast.OperationDefinition) {
		if operation.Operation != ast.Subscription {
			return
		}
		var fields []*ast.Field
		visited := map[string]bool{}
		var collect func(ast.SelectionSet)
		collect = func(selections ast.SelectionSet) {
			for _, selection := range selections {
				switch s := selection.(type) {
				case *ast.Field:
					fields = append(fields, s)
				case *ast.InlineFragment:
					collect(s.SelectionSet)
				case *ast.FragmentSpread:
					if s.Definition != nil && !visited[s.Name] {
						visited[s.Name] = true
						collect(s.Definition.SelectionSet)
					}
				}
			}
		}
		collect(operation.SelectionSet)
		if i := slices.IndexFunc(fields, func(f *ast.Field) bool { return f.Alias != fields[0].Alias || f.Name == "__typename" }); i >= 0 {
			addError(core.Message("A subscription must select exactly one top level field, other than __typename."), core.At(fields[i].Position))
		}
	})
}

// Reader reads the input of requests.
type Reader struct {
	Schema *ast.Schema
	Limits limits.Limits
	// Scalars checks an ID and each custom scalar, all of which are strings. It
	// is given "" for a custom scalar of another kind, and must refuse that.
	Scalars map[string]func(text string) error
}

// Document returns a document that is within the limits and valid.
func (r *Reader) Document(query string) (*ast.QueryDocument, gqlerror.List) {
	source := &ast.Source{Input: query}
	if err := limits.CheckTokens(source, r.Limits); err != nil {
		return nil, listOf(err)
	}
	document, err := parser.ParseQuery(source)
	if err != nil {
		errs := listOf(err)
		errcode.Set(errs[0], errcode.ParseFailed)
		return nil, errs
	}
	if err := limits.CheckShape(document, r.Limits); err != nil {
		return nil, listOf(err)
	}
	for _, stage := range stages {
		if errs := validate(r.Schema, document, stage); errs != nil {
			return nil, errs
		}
	}
	if err := r.checkLiterals(document, query); err != nil {
		return nil, listOf(err)
	}
	return document, nil
}

func validate(schema *ast.Schema, document *ast.QueryDocument, stage []core.RuleFunc) (errs gqlerror.List) {
	// The walker has no other way to stop.
	defer func() {
		if len(errs) == maxValidationErrors {
			_ = recover()
		}
	}()
	var observers core.Events
	for _, rule := range stage {
		rule(&observers, func(options ...core.ErrorOption) {
			err := &gqlerror.Error{}
			for _, option := range options {
				option(err)
			}
			errcode.Set(err, errcode.ValidationFailed)
			if errs = append(errs, err); len(errs) == maxValidationErrors {
				panic("enough errors")
			}
		})
	}
	core.Walk(schema, document, &observers)
	return errs
}

func listOf(err error) gqlerror.List { return gqlerror.List{gqlerror.WrapIfUnwrapped(err)} }
