//go:build unix

package limits_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/test/rig"
)

func TestInputThatCannotBeCoercedRunsNothing(t *testing.T) {
	t.Parallel()
	r := start(t, nil)
	const rename = `first: updatePerson(input: {personId: "per_demo10001", title: "Dr."}, idempotencyKey: "k") { __typename }`
	type bad struct {
		request
		cause string
	}
	for name, c := range map[string]bad{
		"null for a variable with a default": {request{Query: `mutation($k: String = "key") { ` + rename + ` updatePerson(input: {personId: "per_demo10001"}, idempotencyKey: $k) { __typename } }`, Variables: vars{"k": nil}}, "idempotencyKey: $k is null"},
		"the same within an object":          {request{Query: `mutation($p: ID = "x") { ` + rename + ` updatePerson(input: {personId: $p}, idempotencyKey: "l") { __typename } }`, Variables: vars{"p": nil}}, "input.personId: $p is null"},
		"null for `blocked`":                 {request{Query: `mutation($b: Boolean = true) { setParkingConsumerBlocked(input: {consumerId: "x", blocked: $b}, idempotencyKey: "l") { __typename } }`, Variables: vars{"b": nil}}, "input.blocked: $b is null"},
		"null for @skip":                     {request{Query: `mutation($s: Boolean = false) { ` + rename + ` __typename @skip(if: $s) }`, Variables: vars{"s": nil}}, "@skip.if: $s is null"},
		"a bad Date in a second mutation":    {query(`mutation { ` + rename + ` changeInstalment(input: {contractId: "utc_demo10001", amount: {amount: "5"}, validFrom: "31.12.2090"}, idempotencyKey: "l") { __typename } }`), "input.validFrom"},
		"a number for a String":              {request{Query: `query($s: String) { person(customerNumber: $s) { id } }`, Variables: vars{"s": 10001}}, "variable.s: a String"},
		"text for an Int":                    {request{Query: `query($n: Int) { persons(first: $n) { totalCount } }`, Variables: vars{"n": "2"}}, "variable.n: an Int"},
		"an Int of 41 bits":                  {request{Query: `query($n: Int) { persons(first: $n) { totalCount } }`, Variables: vars{"n": 1 << 40}}, "32 bits"},
		"two aliases in a subscription":      {query(`subscription { a: events { cursor } b: events { cursor } }`), "exactly one top level field"},
		"a skipped subscription":             {query(`subscription { events @skip(if: true) { cursor } }`), "must not be skipped"},
	} {
		for transport, send := range transports {
			response := send(at(r.Gateway, r.Agent()), t, c.request)
			rig.Equal(t, name+transport+strings.Join(response.Codes(), ""), name+transport+"BAD_USER_INPUT")
			rig.Contains(t, response.Get("errors.0.message").String(), c.cause)
			response.Get("data").Is("null")
		}
	}
	r.Admin().Query(`{ operations { totalCount } auditTrail { totalCount } }`, nil).Is(`{"operations": {"totalCount": 0}, "auditTrail": {"totalCount": 0}}`)
	rig.Equal(t, strings.Contains(r.Logs(), "level=ERROR"), false)
}

func TestAnOperationDoesNotTakeAnothersDefault(t *testing.T) {
	t.Parallel()
	r := start(t, nil)
	const document = `query A($s: String) { ...F } query B($s: String = "10002") { ...F } fragment F on Query { persons(filter: {search: $s}) { totalCount } }`
	for name, want := range map[string]string{"A": "3", "B": "1"} {
		body := encode(t, vars{"query": document, "operationName": name})
		answered(t, at(r.Gateway, r.Agent()).send(t, "POST", "", body, "application/json")).Get("persons.totalCount").Is(want)
	}
}

func TestAMutationDoesNotTakeAnothersDefault(t *testing.T) {
	t.Parallel()
	r := start(t, nil)
	agent := at(r.Gateway, r.Agent())
	const document = `mutation A($t: String, $k: String!) { ...F } mutation B($t: String = "Dr", $k: String!) { ...F } mutation C($t: String = null, $k: String!) { ...F }
		fragment F on Mutation { updatePerson(input: {personId: "per_demo10002", title: $t, marketingConsent: true}, idempotencyKey: $k) { person { title } } }`
	for _, step := range []struct{ operation, title string }{{"B", `"Dr"`}, {"A", `"Dr"`}, {"C", "null"}, {"A", "null"}} {
		body := encode(t, vars{"query": document, "operationName": step.operation, "variables": vars{"k": step.operation + strings.Trim(step.title, `"`)}})
		answered(t, agent.send(t, "POST", "", body, "application/json")).Get("updatePerson.person").Is(`{"title": ` + step.title + `}`)
	}
}
