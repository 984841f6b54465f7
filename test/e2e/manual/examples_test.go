//go:build unix

package manual_test

import (
	"encoding/json"
	"regexp"
	"testing"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
)

var (
	// example is a block of GraphQL, and its variables if a block of JSON follows at once.
	example  = regexp.MustCompile("(?s)```graphql\n(.*?)```(?:\\s*```json\n(.*?)```)?")
	roleLine = regexp.MustCompile(`(?m)^\s*# Role: (\w+)`)
)

// A page's examples run in their order, against a sandbox of the page's own.
func TestEveryExampleRuns(t *testing.T) {
	t.Parallel()
	found := 0
	for name, text := range pages(t) {
		examples := example.FindAllStringSubmatch(text, -1)
		if found += len(examples); len(examples) == 0 {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := rig.Start(t, rig.Options{})
			for _, match := range examples {
				run(t, r, match[1], match[2])
			}
		})
	}
	if found == 0 {
		t.Error("found no example")
	}
}

func run(t *testing.T, r *rig.Rig, text, variablesText string) {
	var variables rig.Vars
	if err := json.Unmarshal([]byte(variablesText), &variables); variablesText != "" && err != nil {
		t.Fatalf("%v in\n%s", err, variablesText)
	}
	document, err := parser.ParseQuery(&ast.Source{Input: text})
	if err != nil || len(document.Operations) != 1 {
		t.Errorf("an example must be one operation: %v in\n%s", err, text)
		return
	}
	// As server-sent events, queries, mutations and subscriptions all answer alike.
	stream := r.As(callerOf(text, document.Operations[0])).In(t).Subscribe(text, variables)
	defer stream.Close()
	if startsSilent(document.Operations[0]) {
		r.Agent().In(t).Mutate("changeInstalment", rig.Vars{"contractId": "utc_demo10001", "amount": rig.Euros("77"), "validFrom": r.Today().AddDays(40)}, "")
	}
	response, err := stream.Receive()
	data, _ := response.Get("data").Value.(rig.Vars)
	failed := err != nil || len(data) == 0 || !response.Get("errors").IsNull()
	for name := range data {
		field := response.Get("data." + name)
		failed = failed || field.IsNull() || len(field.Get("userErrors").List()) > 0
	}
	if failed {
		t.Errorf("%s\ngave %s (%v)", text, response, err)
	}
}

func selects(operation *ast.OperationDefinition, name string) bool {
	for _, selection := range operation.SelectionSet {
		if field, ok := selection.(*ast.Field); ok && field.Name == name {
			return true
		}
	}
	return false
}

func startsSilent(operation *ast.OperationDefinition) bool {
	return operation.Operation == ast.Subscription && selects(operation, "events")
}

// callerOf follows a line such as "# Role: AGENT". Without one, `me` is customer 10001 and all else an admin.
func callerOf(text string, operation *ast.OperationDefinition) auth.Caller {
	role := roleLine.FindStringSubmatch(text)
	switch {
	case selects(operation, "registerMe"):
		return auth.Caller{Role: auth.Customer, Subject: "newcomer"}
	case role == nil && selects(operation, "me"), role != nil && role[1] == string(auth.Customer):
		return auth.Caller{Role: auth.Customer, CustomerNumber: "10001"}
	case role != nil:
		return auth.Caller{Role: auth.Role(role[1])}
	default:
		return auth.Caller{Role: auth.Admin}
	}
}
