//go:build unix

package office_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestTheTasksOfAMonthsDebitsCloseInOneCall(t *testing.T) {
	const invoices = 179
	o := start(t, rig.Options{Persons: 600})
	agent := o.Agent()
	var numbers []int64
	for index := 0; len(numbers) < invoices; index += 3 {
		if index%10 != 9 { // The others have no mandate.
			numbers = append(numbers, o.bill(o.contractOf(10001+index), 100))
		}
	}
	started := o.startRun(fmt.Sprint(invoices))
	for done := 30; done < invoices; done += 30 { // No single wait is long, even on a busy machine.
		servers.Until(t, fmt.Sprint(done, " tasks are open"), func() bool {
			open, _ := agent.Query(`{ taskTotals { count } }`, nil).Get("taskTotals.0.count").Value.(float64)
			return int(open) >= done
		})
	}
	agent.Await(started, "SUCCEEDED")
	agent.Eventually(`{ taskTotals { kind count } }`, nil, "taskTotals", `[{"count":179,"kind":"UNBOOKED_PAYMENT"}]`)

	ids := agent.Query(`{ tasks(first: 500, filter: {kind: UNBOOKED_PAYMENT}) { nodes { id } } }`, nil).Get("tasks.nodes").Strings("id")
	for _, number := range numbers {
		rig.Must(t, o.Entervo.PayInvoice(number))
	}
	agent.Succeed("decideTasks", vars{"taskIds": ids, "decision": "DONE", "note": "In entervo gebucht"}, "")

	agent.Query(`{ taskTotals { kind } unbookedPayments { totalCount } closed: tasks(filter: {closed: true}) { totalCount } }`, nil).
		Is(`{"taskTotals": [], "unbookedPayments": {"totalCount": 0}, "closed": {"totalCount": 179}}`)
	// Staff's booking is no second payment.
	agent.Query(`query($id: ID!) { node(id: $id) { ... on ParkingInvoice { debt { stage open { amount } } } } }`, vars{"id": invoiceID(10001, numbers[0])}).
		Get("node.debt").Is(`{"stage": "PAID", "open": {"amount": "0.00"}}`)
}

func TestAnAgentWorksThroughTasksByKindAndAge(t *testing.T) {
	o := start(t, rig.Options{})
	agent := o.Agent()
	o.Schleupen.Inject(simkit.Fault{Op: sim.OpCreatePerson, DropAnswer: true})
	lost := agent.Mutate("createPerson", vars{
		"kind": "NATURAL", "name": "Verloren", "firstName": "Vera", "address": vars{"street": "Am Tor", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück"},
	}, "")
	agent.AwaitAttempt(lost, "UNKNOWN")
	o.Advance(10 * time.Minute)
	agent.Await(lost, "NEEDS_REVIEW")
	o.Advance(10 * time.Minute)
	before := o.Now().Add(-time.Minute)
	agent.TaskOf(o.Customer("10002").Mutate("updatePerson", vars{"personId": "per_demo10002", "name": "Anders"}, ""))

	kinds := func(before *time.Time) (totals, listed []string) {
		data := agent.Query(`query($before: DateTime) { taskTotals(createdBefore: $before) { kind } tasks(filter: {createdBefore: $before}) { nodes { kind } } }`, vars{"before": before})
		return data.Get("taskTotals").Strings("kind"), data.Get("tasks.nodes").Strings("kind")
	}
	totals, listed := kinds(nil)
	rig.Equal(t, totals, []string{"WRITE_IN_REVIEW", "CUSTOMER_REQUEST"})
	rig.Equal(t, listed, totals)
	totals, listed = kinds(&before)
	rig.Equal(t, totals, []string{"WRITE_IN_REVIEW"})
	rig.Equal(t, listed, totals)

	// The role that settles a review cannot erase anyone.
	agent.Mutate("settleOperation", vars{"operationId": lost.Get("operation.id"), "resolution": "NOT_APPLIED"}, "").Get("operation.status").Is(`"FAILED"`)
	rig.Equal(t, agent.Do(rig.Mutation("erasePerson", "key", vars{"personId": "per_demo10003"}, "")).Codes(), []string{"FORBIDDEN"})
	totals, _ = kinds(nil)
	rig.Equal(t, totals, []string{"CUSTOMER_REQUEST"})
}
