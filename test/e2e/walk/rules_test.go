//go:build unix

package walk_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestEveryCustomerMutationHasARuleAndARowInTheManual(t *testing.T) {
	t.Parallel()
	// A rule must not depend on its vendor being turned on.
	r := rig.Start(t, rig.Options{Persons: 1, Vendors: []value.Vendor{}})
	manual, err := os.ReadFile("../../../docs/customers.md")
	rig.Must(t, err)
	for _, field := range rig.Schema.Mutation.Fields {
		admitted := allows(field, auth.Customer)
		if r.App.Operations.HasRule(field.Name) != admitted {
			t.Errorf("%s admits customers: %t, has a rule: %t", field.Name, admitted, !admitted)
		}
		if admitted && !strings.Contains(string(manual), "`"+field.Name+"`") {
			t.Errorf("docs/customers.md lacks %s", field.Name)
		}
	}
}

func TestStartUpRefusesACustomerMutationWithoutARule(t *testing.T) {
	t.Parallel()
	schema := gqlparser.MustLoadSchema(&ast.Source{Input: `
		enum Role { CUSTOMER AGENT }
		directive @allow(roles: [Role!]!) on FIELD_DEFINITION
		type Query { me: ID }
		type Mutation { ruled: ID @allow(roles: [CUSTOMER]), unruled: ID @allow(roles: [AGENT, CUSTOMER]), staff: ID @allow(roles: [AGENT]) }`})
	err := app.CheckRules(schema, func(name string) bool { return name == "ruled" })
	rig.Equal(t, fmt.Sprint(err), "the mutation unruled admits CUSTOMER and has no rule: give it one with operation.Admit")
}

func TestTheJournalTakesNoCustomerRequestWithoutARule(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 1, Vendors: []value.Vendor{}})
	request := operation.Request{Caller: auth.Caller{Role: auth.Customer, Subject: "someone"}, Mutation: "unruled", Key: "once"}
	_, err := r.App.Operations.Submit(t.Context(), request, func(*event.Tx) (operation.Plan, error) { return operation.Plan{}, nil })
	rig.Contains(t, fmt.Sprint(err), "has no rule")
}
