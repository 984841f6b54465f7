//go:build unix

// Package declaration_test tests terminations and withdrawals through GraphQL.
package declaration_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

const (
	receipt = "declaration { id status lastDay receivedAt reason obstacles { code } person { id } contract { id status validUntil } }"
	day     = 24 * time.Hour
)

func start(t *testing.T) *rig.Rig {
	t.Helper()
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	r.AvoidMidnight()
	return r
}

// staffList returns the declarations that need staff, having checked that the tasks are the same.
func staffList(t *testing.T, r *rig.Rig) []string {
	t.Helper()
	lists := r.Agent().Query(`{
		declarations(filter: { status: NEEDS_STAFF }) { nodes { id } }
		tasks(filter: { kind: [DECLARATION] }) { nodes { subject { id } } }
	}`, nil)
	waiting := lists.Get("declarations.nodes").Strings("id")
	rig.Equal(t, lists.Get("tasks.nodes").Strings("subject.id"), waiting)
	return waiting
}

func endsOn(t *testing.T, payload rig.JSON, lastDay value.Date) {
	t.Helper()
	d := payload.Get("declaration")
	rig.Equal(t, []string{d.Get("status").String(), d.Get("lastDay").String(), d.Get("contract.status").String(), d.Get("contract.validUntil").String()},
		[]string{"CARRIED_OUT", lastDay.String(), "ENDING", lastDay.String()})
}

func TestATerminationEndsEitherKindOfContractAfterItsNotice(t *testing.T) {
	r := start(t)
	customer, late := r.Customer("10001"), r.Today().AddDays(90)
	terminate := func(input vars) rig.JSON { return customer.Succeed("declareTermination", input, receipt) }

	endsOn(t, terminate(vars{"contractId": "utc_demo10001", "timing": "ON_DATE", "date": late}), late)
	rig.Contains(t, r.Schleupen.Calls(sim.OpTerminateContract)[0].Body, "V-10001", late.String())
	endsOn(t, terminate(vars{"contractId": "utc_demo10001", "timing": "ON_DATE", "date": r.Today().AddDays(-3)}), r.Today().AddDays(14))
	endsOn(t, terminate(vars{"contractId": "pkc_demo10001"}), r.Today().AddDays(30))

	// A later date does not take the earlier one back.
	endsOn(t, terminate(vars{"contractId": "utc_demo10001", "timing": "ON_DATE", "date": late}), r.Today().AddDays(14))
	rig.Equal(t, r.Schleupen.Count(sim.OpTerminateContract), 2)
	rig.Equal(t, staffList(t, r), nil)
}

func TestTheReceiptComesWithTheVendorDownAndNeverExpires(t *testing.T) {
	r := start(t)
	r.StopVendor(value.Schleupen)
	lastDay := r.Today().AddDays(14)
	document, variables := rig.Mutation("declareTermination", "one key", vars{"contractId": "utc_demo10002", "reason": `Umzug <Köln> & "fort"`}, receipt)
	first := r.Customer("10002").Query(document, variables).Get("payload")
	first.Get("declaration.status").Is(`"IN_PROGRESS"`)
	rig.Equal(t, first.Get("declaration.reason").String(), `Umzug <Köln> & "fort"`)

	r.Advance(3 * day)
	r.Restart()
	r.StartVendor(value.Schleupen)
	r.Advance(day)
	r.Customer("10002").Await(first, "SUCCEEDED")
	again := r.Customer("10002").Query(document, variables).Get("payload")
	endsOn(t, again, lastDay)
	rig.Equal(t, again.Get("declaration.receivedAt").String(), first.Get("declaration.receivedAt").String())
	r.Agent().Query(`{ declarations { totalCount } }`, nil).Is(`{"declarations": {"totalCount": 1}}`)
}

func TestAVisitorsDeclarationIsMatchedOnlyWhereAllAgrees(t *testing.T) {
	r := start(t)
	declare := func(client *rig.Client, name, customer, contract string) rig.JSON {
		declarant := vars{"name": name, "customerNumber": customer, "contractNumber": contract}
		return client.Succeed("declareTermination", vars{"declarant": declarant}, receipt)
	}
	var waiting []string
	for _, payload := range []rig.JSON{
		declare(r.Agent(), "Käthe Müllerin", "10002", "V-10002"),
		declare(r.Agent(), "Käthe Müller", "10003", "V-10002"),
		declare(r.Agent(), "Käthe Müller", "10002", "V-77777"),
		declare(r.Customer("10003"), "Käthe Müller", "10002", "V-10002"),
	} {
		payload.Get("declaration.contract").Is(`null`)
		payload.Get("declaration.obstacles").Is(`[{"code": "NOT_FOUND"}]`)
		waiting = append(waiting, payload.Get("declaration.id").String())
	}
	rig.Equal(t, staffList(t, r), waiting)
	rig.Equal(t, r.Schleupen.Count(sim.OpTerminateContract), 0)
	r.Customer("10002").Query(`{ me { declarations { totalCount } } }`, nil).Get("me.declarations.totalCount").Is(`0`)

	endsOn(t, declare(r.Agent(), "müller, Käthe", " 10002", "V-10002 "), r.Today().AddDays(14))

	agent, decided := r.Agent(), r.Today().AddDays(5)
	rig.Equal(t, agent.Refused("carryOutDeclaration", vars{"declarationId": waiting[0], "lastDay": decided}), []string{"REQUIRED input.contractId"})
	rig.Equal(t, agent.Refused("carryOutDeclaration", vars{"declarationId": waiting[3], "contractId": "utc_demo10002", "lastDay": decided}), []string{"CONFLICT input.contractId"})
	endsOn(t, agent.Succeed("carryOutDeclaration", vars{"declarationId": waiting[0], "contractId": "utc_demo10002", "lastDay": decided}, receipt), decided)
	agent.Succeed("closeDeclaration", vars{"declarationId": waiting[1], "note": "Doppelt"}, receipt).Get("declaration.status").Is(`"CLOSED"`)
	rig.Equal(t, agent.Refused("closeDeclaration", vars{"declarationId": waiting[0], "note": "Doppelt"}), []string{"CONFLICT input.declarationId"})
	rig.Equal(t, staffList(t, r), waiting[2:])
}

func TestWhatCannotBeCarriedOutGoesToStaff(t *testing.T) {
	r := start(t)
	customer := r.Customer("10002")
	events := r.Agent().Subscribe(`subscription { events(kinds: [DECLARATION_UPDATED]) { status } }`, nil)
	extraordinary := customer.Mutate("declareTermination", vars{"contractId": "utc_demo10002", "timing": "EXTRAORDINARY", "reason": "Preiserhöhung"}, receipt)
	events.Next().Is(`{"events": {"status": "NEEDS_STAFF"}}`)
	late := customer.Mutate("declareWithdrawal", vars{"contractId": "utc_demo10002"}, receipt)

	r.Schleupen.Inject(simkit.Fault{Op: sim.OpTerminateContract, Status: http.StatusBadRequest})
	refused := customer.Mutate("declareTermination", vars{"contractId": "utc_demo10002"}, receipt)
	customer.Await(refused, "FAILED")

	var want []string
	for _, payload := range []rig.JSON{extraordinary, late, refused} {
		want = append(want, payload.Get("declaration.id").String())
	}
	rig.Equal(t, staffList(t, r), want)
	customer.Query(`{ me { declarations(first: 1) { nodes { status obstacles { code } } } } }`, nil).Get("me.declarations.nodes").
		Is(`[{"status": "NEEDS_STAFF", "obstacles": [{"code": "VENDOR_REJECTED"}]}]`)

	// A retry closes the task, and a task that is done closes its declaration.
	step := r.Agent().Query(`query($id: ID) { operation(id: $id) { steps { id } } }`, vars{"id": refused.Get("operation.id")}).Get("operation.steps.0.id")
	r.Agent().Succeed("retryOperation", vars{"operationId": step}, "")
	rig.Equal(t, staffList(t, r), want[:2])
	first := r.Agent().Query(`{ tasks(filter: { kind: [DECLARATION] }) { nodes { id text } } }`, nil).Get("tasks.nodes.0")
	rig.Contains(t, first.Get("text").String(), "termination", "extraordinary")
	r.Agent().Succeed("decideTasks", vars{"taskIds": []rig.JSON{first.Get("id")}, "decision": "DONE", "note": "Zurückgenommen"}, "")
	rig.Equal(t, staffList(t, r), want[1:2])
	r.Agent().Query(`{ declarations(filter: { status: CLOSED }) { nodes { note } } }`, nil).Get("declarations.nodes").Is(`[{"note": "Zurückgenommen"}]`)
}

func TestALoginWithoutAnAccountGetsItsReceipt(t *testing.T) {
	r := start(t)
	stranger := r.As(auth.Caller{Role: auth.Customer, Subject: "stranger"})
	declarant := vars{"name": "Käthe Müller", "customerNumber": "10002", "contractNumber": "V-10002"}
	received := stranger.Succeed("declareTermination", vars{"declarant": declarant}, receipt).Get("declaration")
	rig.Equal(t, []string{received.Get("status").String(), received.Get("contract").String()}, []string{"NEEDS_STAFF", "null"})
	rig.Equal(t, staffList(t, r), []string{received.Get("id").String()})
	rig.Equal(t, r.Schleupen.Count(""), 0)
	r.As(auth.Caller{Role: auth.Customer, Subject: "other"}).Query(`query($id: ID!) { node(id: $id) { id } }`, vars{"id": received.Get("id")}).Is(`{"node": null}`)
}

func TestTheReceiptNamesTheEarliestLastDay(t *testing.T) {
	r := start(t)
	customer := r.Customer("10002")
	earliest := customer.Query(`{ contract(id: "pkc_demo10002") { ... on ParkingContract { earliestLastDay } } }`, nil).Get("contract.earliestLastDay")
	want := contract.Earlier(r.Today().AddDays(30), contract.Period{Months: 1}.After(r.Today()))
	rig.Equal(t, earliest.String(), want.String())
	endsOn(t, customer.Succeed("declareTermination", vars{"contractId": "pkc_demo10002"}, receipt), want)
}

func TestStaffDecideOnABusinessesWithdrawal(t *testing.T) {
	r := start(t)
	created := r.Agent().Succeed("createParkingContract", vars{"personId": "per_demo10001", "validFrom": r.Today().AddDays(-2), "validUntil": r.Today().AddDays(365)}, "contract { id }")
	r.Customer("10001").Succeed("declareWithdrawal", vars{"contractId": created.Get("contract.id")}, receipt).Get("declaration.status").Is(`"NEEDS_STAFF"`)
}

func TestAWithdrawalInTimeEndsTheContractToday(t *testing.T) {
	r := start(t)
	created := r.Agent().Succeed("createParkingContract", vars{
		"personId": "per_demo10002", "name": "Müller", "validFrom": r.Today().AddDays(-14), "validUntil": r.Today().AddDays(365),
	}, "contract { id }")
	endsOn(t, r.Customer("10002").Succeed("declareWithdrawal", vars{"contractId": created.Get("contract.id")}, receipt), r.Today())
}

func TestAReceiptNamesNoDayAfterTheContractsOwnEnd(t *testing.T) {
	r := start(t)
	lastDay := r.Today().AddDays(10)
	created := r.Agent().Succeed("createParkingContract", vars{"personId": "per_demo10002", "validFrom": r.Today(), "validUntil": lastDay}, "contract { id }")
	endsOn(t, r.Customer("10002").Succeed("declareTermination", vars{"contractId": created.Get("contract.id")}, receipt), lastDay)
}

func TestBadInputIsRefusedWithItsPath(t *testing.T) {
	r := start(t)
	for want, input := range map[string]vars{
		"[REQUIRED input.declarant]":      {},
		"[REQUIRED input.declarant.name]": {"declarant": vars{"name": " "}},
		"[REQUIRED input.date]":           {"contractId": "utc_demo10001", "timing": "ON_DATE"},
		"[INVALID input.date]":            {"contractId": "utc_demo10001", "date": r.Today()},
		"[REQUIRED input.reason]":         {"contractId": "utc_demo10001", "timing": "EXTRAORDINARY"},
		"[NOT_FOUND input.contractId]":    {"contractId": "utc_demo10002"},
	} {
		rig.Equal(t, fmt.Sprint(r.Customer("10001").Refused("declareTermination", input)), want)
	}
	r.Agent().Query(`{ declarations { totalCount } }`, nil).Get("declarations.totalCount").Is(`0`)
}
