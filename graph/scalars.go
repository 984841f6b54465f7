package graph

import (
	"fmt"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/graph/input"
	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// newInputReader checks each scalar with the function that gqlgen will read it with.
func newInputReader(schema *ast.Schema, bounds limits.Limits) (*input.Reader, error) {
	scalars := map[string]func(string) error{
		"ID":        func(text string) error { return new(value.ID).UnmarshalGQL(text) },
		"Date":      func(text string) error { return new(value.Date).UnmarshalGQL(text) },
		"YearMonth": func(text string) error { return new(value.YearMonth).UnmarshalGQL(text) },
		"DateTime": func(text string) error {
			_, err := model.UnmarshalDateTime(text)
			return err
		},
		"Decimal": func(text string) error {
			if err := bounds.CheckDecimal(text); err != nil {
				return err
			}
			return new(value.Decimal).UnmarshalGQL(text)
		},
	}
	for name, definition := range schema.Types {
		if definition.Kind == ast.Scalar && !definition.BuiltIn && scalars[name] == nil {
			return nil, fmt.Errorf("the scalar %s has no check in graph/scalars.go", name)
		}
		if definition.Directives.ForName("oneOf") != nil {
			return nil, fmt.Errorf("%s has @oneOf, which package input does not check", name)
		}
	}
	return &input.Reader{Schema: schema, Limits: bounds, Scalars: scalars}, nil
}
