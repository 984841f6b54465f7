//go:build unix

package rig

import (
	"crypto/rand"
	"fmt"
	"maps"
	"slices"

	"github.com/stadttor/stadttor/graph/executor"
)

// Schema is the gateway's.
var Schema = executor.NewExecutableSchema(executor.Config{}).Schema()

const outcome = `operation { id status } userErrors { code field message vendorCode }`

// Euros returns a MoneyInput.
func Euros(amount string) Vars { return Vars{"amount": amount} }

// With returns a copy of an input with some fields added or replaced.
func With(input, changes Vars) Vars {
	changed := maps.Clone(input)
	maps.Copy(changed, changes)
	return changed
}

// Mutation returns the document and variables of a mutation. The answer is
// called payload, and has its operation, its userErrors and the selection.
func Mutation(name, key string, input Vars, selection string) (string, Vars) {
	field := Schema.Mutation.Fields.ForName(name)
	declared, given, variables := "$input: "+field.Arguments.ForName("input").Type.String(), "input: $input", Vars{"input": input}
	if field.Arguments.ForName("idempotencyKey") != nil {
		declared, given, variables["key"] = declared+", $key: String!", given+", idempotencyKey: $key", key
	}
	return fmt.Sprintf("mutation(%s) { payload: %s(%s) { %s %s } }", declared, name, given, outcome, selection), variables
}

// Mutate sends a mutation with a fresh idempotency key, and returns its payload as it stands.
func (c *Client) Mutate(name string, input Vars, selection string) JSON {
	c.t.Helper()
	return c.Query(Mutation(name, rand.Text(), input, selection)).Get("payload")
}

// Succeed sends a mutation, waits until it has SUCCEEDED, and returns its payload as it is then.
func (c *Client) Succeed(name string, input Vars, selection string) JSON {
	c.t.Helper()
	query, variables := Mutation(name, rand.Text(), input, selection)
	payload := c.Query(query, variables).Get("payload")
	payload.Get("userErrors").Is(`[]`)
	if payload.Get("operation.status").String() == "SUCCEEDED" {
		return payload
	}
	c.Await(payload, "SUCCEEDED")
	return c.Query(query, variables).Get("payload")
}

// Refused sends a mutation that must be refused with nothing recorded, and
// returns its user errors, each as "CODE input.path".
func (c *Client) Refused(name string, input Vars) []string {
	c.t.Helper()
	payload := c.Mutate(name, input, "")
	payload.Get("operation").Is(`null`)
	return Complaints(payload.Get("userErrors"))
}

// Await follows a payload's operation until it has a status, and returns it with
// its errors. It fails if the operation ends with another.
func (c *Client) Await(payload JSON, status string) JSON {
	c.t.Helper()
	if payload.Get("operation").IsNull() {
		c.t.Fatalf("no operation was recorded: %s", payload)
	}
	updates := c.Subscribe(`subscription($id: ID!) { operationUpdated(id: $id) { id status errors { code field message vendorCode } } }`,
		Vars{"id": payload.Get("operation.id")})
	defer updates.Close()
	for {
		op := updates.Next().Get("operationUpdated")
		switch now := op.Get("status").String(); {
		case now == status:
			return op
		case !slices.Contains([]string{"QUEUED", "RUNNING", "NEEDS_REVIEW", "AWAITING_STAFF"}, now):
			c.t.Fatalf("the operation did not become %s: %s", status, op)
		}
	}
}

// AwaitAttempt waits until the first attempt of a payload's operation has an outcome.
func (c *Client) AwaitAttempt(payload JSON, outcome string) {
	c.t.Helper()
	c.Eventually(`query($id: ID!) { operation(id: $id) { attempts { outcome } } }`, Vars{"id": payload.Get("operation.id")}, "operation.attempts.0.outcome", outcome)
}

// TaskOf returns the open task of a payload's operation, which must be AWAITING_STAFF. The client must be staff.
func (c *Client) TaskOf(payload JSON) JSON {
	c.t.Helper()
	payload.Get("userErrors").Is(`[]`)
	c.Await(payload, "AWAITING_STAFF")
	open := c.Query(`query($id: ID!) { tasks(filter: {operationId: $id}) { nodes { id kind text } } }`, Vars{"id": payload.Get("operation.id")}).Get("tasks.nodes").List()
	if len(open) != 1 {
		c.t.Fatalf("the operation has %d open tasks: %v", len(open), open)
	}
	return open[0]
}

// Approve approves the task of a payload's operation, and waits until the operation has SUCCEEDED.
func (c *Client) Approve(payload JSON) {
	c.t.Helper()
	c.Succeed("decideTasks", Vars{"taskIds": []JSON{c.TaskOf(payload).Get("id")}, "decision": "APPROVE"}, "")
	c.Await(payload, "SUCCEEDED")
}
