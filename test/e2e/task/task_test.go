//go:build unix

// Package task_test tests how requests wait for staff, and how staff decide.
package task_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

func start(t *testing.T) *rig.Rig {
	t.Parallel()
	return rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Schleupen}})
}

func rename(name string) vars { return vars{"personId": "per_demo10002", "name": name} }

func decision(is string, tasks ...rig.JSON) vars {
	var ids []rig.JSON
	for _, one := range tasks {
		ids = append(ids, one.Get("id"))
	}
	return vars{"taskIds": ids, "decision": is}
}

func openTasks(r *rig.Rig) []string {
	return r.Analyst().Query(`{ tasks { nodes { kind } } }`, nil).Get("tasks.nodes").Strings("kind")
}

func nameOf(r *rig.Rig) string {
	return r.Customer("10002").Query(`{ me { name } }`, nil).Get("me.name").String()
}

func TestARequestIsSentOnceWhenApprovedAndNotBefore(t *testing.T) {
	r := start(t)
	before := nameOf(r)
	query, variables := rig.Mutation("updatePerson", "once", rename("Anders"), "")
	asked := r.Customer("10002").Query(query, variables).Get("payload")
	waiting := r.Agent().TaskOf(asked)
	r.Restart()
	r.Customer("10002").Query(query, variables).Get("payload").Is(asked.String())
	rig.Equal(t, r.Customer("10002").Refused("updatePerson", rename("Anders")), []string{"CONFLICT"})
	rig.Equal(t, nameOf(r), before)
	rig.Equal(t, len(r.Schleupen.Calls(sim.OpUpdatePerson)), 0)

	for range 2 {
		r.Agent().Succeed("decideTasks", decision("APPROVE", waiting), "")
	}
	r.Customer("10002").Await(asked, "SUCCEEDED")
	rig.Equal(t, nameOf(r), "Anders")
	rig.Equal(t, len(r.Schleupen.Calls(sim.OpUpdatePerson)), 1)
	rig.Equal(t, r.Agent().Refused("decideTasks", decision("DECLINE", waiting)), []string{"CONFLICT input.taskIds.0"})
	rig.Equal(t, openTasks(r), nil)
}

func TestTheCustomerReadsWhyARequestWasDeclined(t *testing.T) {
	r := start(t)
	asked := r.Customer("10002").Mutate("updatePerson", rename("Anders"), "")
	waiting := r.Agent().TaskOf(asked)
	rig.Equal(t, r.Agent().Refused("decideTasks", decision("DONE", waiting)), []string{"INVALID input.taskIds.0"})
	r.Agent().Succeed("decideTasks", rig.With(decision("DECLINE", waiting), vars{"note": "Bitte die Urkunde senden."}), "")

	failure := r.Customer("10002").Await(asked, "FAILED").Get("errors.0")
	failure.Get("code").Is(`"DECLINED"`)
	rig.Contains(t, failure.Get("message").String(), "Bitte die Urkunde senden.")
	rig.Equal(t, len(r.Schleupen.Calls(sim.OpUpdatePerson)), 0)
}

func TestCancellingARequestClosesItsTask(t *testing.T) {
	r := start(t)
	asked := r.Customer("10002").Mutate("updatePerson", rename("Anders"), "")
	waiting := r.Agent().TaskOf(asked)
	r.Customer("10002").Mutate("cancelOperation", vars{"operationId": asked.Get("operation.id")}, "").Get("operation.status").Is(`"CANCELLED"`)
	rig.Equal(t, openTasks(r), nil)
	rig.Equal(t, r.Agent().Refused("decideTasks", decision("APPROVE", waiting)), []string{"CONFLICT input.taskIds.0"})
}

func TestApprovalChecksEachRequestAfresh(t *testing.T) {
	r := start(t)
	instalment := r.Customer("10002").Mutate("changeInstalment", vars{"contractId": "utc_demo10002", "amount": rig.Euros("1"), "validFrom": r.Today().AddDays(40)}, "")
	renamed := r.Customer("10002").Mutate("updatePerson", rename("Anders"), "")
	both := decision("APPROVE", r.Agent().TaskOf(instalment), r.Agent().TaskOf(renamed))
	r.Agent().Succeed("endUtilityContract", vars{"contractId": "utc_demo10002", "lastDay": r.Today().AddDays(1)}, "")
	r.Advance(72 * time.Hour)

	decided := r.Agent().Mutate("decideTasks", both, "")
	decided.Get("operation.status").Is(`"PARTIALLY_SUCCEEDED"`)
	decided.Get("userErrors.0.field").Is(`["input", "taskIds", "0"]`)
	r.Agent().Await(instalment, "FAILED")
	r.Agent().Await(renamed, "SUCCEEDED")
	rig.Equal(t, len(r.Schleupen.Calls(sim.OpChangeInstalment)), 0)
}

func TestAWriteInReviewIsATaskUntilItIsSettled(t *testing.T) {
	r := start(t)
	r.Schleupen.Inject(simkit.Fault{Op: sim.OpAddContact, DropAnswer: true})
	lost := r.Agent().Mutate("addContact", vars{"personId": "per_demo10002", "kind": "PHONE", "value": "030 1234567"}, "")
	r.Agent().AwaitAttempt(lost, "UNKNOWN")
	r.Advance(10 * time.Minute)
	r.Agent().Await(lost, "NEEDS_REVIEW")
	rig.Equal(t, openTasks(r), []string{"WRITE_IN_REVIEW"})

	r.Agent().Mutate("settleOperation", vars{"operationId": lost.Get("operation.id"), "resolution": "SEND_AGAIN", "attemptCount": 1}, "").Get("userErrors").Is(`[]`)
	r.Agent().Await(lost, "SUCCEEDED")
	rig.Equal(t, openTasks(r), nil)
}

func TestTheSchemaHasEveryKindOfTask(t *testing.T) {
	t.Parallel()
	var published []task.Kind
	for _, kind := range rig.Schema.Types["TaskKind"].EnumValues {
		published = append(published, task.Kind(kind.Name))
	}
	slices.Sort(published)
	rig.Equal(t, published, task.Kinds())
}
