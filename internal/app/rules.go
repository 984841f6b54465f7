package app

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/graph/executor"
	"github.com/stadttor/stadttor/internal/platform/auth"
)

func schema() *ast.Schema { return executor.NewExecutableSchema(executor.Config{}).Schema() }

// CheckRules reports each mutation that admits customers and has no rule.
func CheckRules(schema *ast.Schema, hasRule func(mutation string) bool) (err error) {
	for _, field := range schema.Mutation.Fields {
		if admitsCustomers(field) && !hasRule(field.Name) {
			err = errors.Join(err, fmt.Errorf("the mutation %s admits CUSTOMER and has no rule: give it one with operation.Admit", field.Name))
		}
	}
	return err
}

func admitsCustomers(field *ast.FieldDefinition) bool {
	guard := field.Directives.ForName("allow")
	return guard == nil || slices.ContainsFunc(guard.Arguments.ForName("roles").Value.Children, func(role *ast.ChildValue) bool {
		return role.Value.Raw == string(auth.Customer)
	})
}
