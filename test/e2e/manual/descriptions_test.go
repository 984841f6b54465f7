//go:build unix

package manual_test

import (
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/test/rig"
)

func TestEverythingInTheSchemaHasADescription(t *testing.T) {
	t.Parallel()
	require := func(name, description string, at *ast.Position) {
		if at != nil && !at.Src.BuiltIn && strings.TrimSpace(description) == "" {
			t.Errorf("%s:%d: %s has no description", at.Src.Name, at.Line, name)
		}
	}
	requireOfArguments := func(owner string, arguments ast.ArgumentDefinitionList) {
		for _, argument := range arguments {
			require(owner+"("+argument.Name+":)", argument.Description, argument.Position)
		}
	}
	for name, definition := range rig.Schema.Types {
		require(name, definition.Description, definition.Position)
		for _, field := range definition.Fields {
			require(name+"."+field.Name, field.Description, field.Position)
			requireOfArguments(name+"."+field.Name, field.Arguments)
		}
		for _, value := range definition.EnumValues {
			require(name+"."+value.Name, value.Description, value.Position)
		}
	}
	for name, directive := range rig.Schema.Directives {
		require("@"+name, directive.Description, directive.Position)
		requireOfArguments("@"+name, directive.Arguments)
	}
}
