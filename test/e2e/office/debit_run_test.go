//go:build unix

package office_test

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestARunDebitsWhatItsPreviewShowsAndARepeatNothing(t *testing.T) {
	o := start(t, rig.Options{Persons: 10})
	agent, company, household := o.Agent(), o.contractOf(10001), o.contractOf(10002)
	o.bill(company, 19500)
	rig.Must(t, o.Entervo.PayInvoicePart(o.bill(household, 6500), 1500))
	rig.Must(t, o.Entervo.PayInvoice(o.bill(household, 100)))
	agent.Succeed("payInvoice", vars{"invoiceId": invoiceID(10002, o.bill(household, 200))}, "")
	agent.Succeed("setDebtDisputed", vars{"debtId": invoiceID(10002, o.bill(household, 300)), "disputed": true}, "")
	agent.Succeed("handOverToCollection", vars{"debtId": invoiceID(10002, o.bill(household, 4000)), "lastReminderDate": o.Today().AddDays(-20)}, "")
	o.bill(o.contractOf(10010), 500)
	o.bill(o.contractOf(10004), 600)
	rig.Must(t, o.Entervo.ChangeContract(o.contractOf(10004), func(c *sim.Contract) { c.PaymentType = 2 }))
	nobodys, err := o.Entervo.AddContract(sim.Contract{Name: "Fremd", ValidFrom: "2020-01-01", ValidUntil: "2039-12-31", PaymentType: 1})
	rig.Must(t, err)
	o.bill(nobodys, 700)
	agent.Eventually(`{ debitSessions(filter: {status: APPROVED}) { totalCount } }`, nil, "debitSessions.totalCount", "0")

	leftOut := []string{
		"LEFT_OUT ALREADY_PAID 2 3.00", "LEFT_OUT COLLECTED_BY_ENTERVO 1 6.00", "LEFT_OUT DISPUTED 1 3.00",
		"LEFT_OUT HANDED_OVER 1 40.00", "LEFT_OUT NO_MANDATE 1 5.00", "LEFT_OUT UNLINKED_CONTRACT 1 7.00",
	}
	preview := o.preview(`count sum { amount } ` + totals + ` invoices(status: LEFT_OUT) { nodes { person { customerNumber } explanation } }`)
	rig.Equal(t, preview.Get("count").String()+" "+preview.Get("sum.amount").String(), "2 245.00")
	rig.Equal(t, linesOf(preview), append([]string{"WAITING null 2 245.00"}, leftOut...))
	preview.Get("invoices.nodes.4").Is(`{"person": {"customerNumber": "10010"}, "explanation": "The customer has no bank account with a mandate."}`)

	rig.Equal(t, agent.Refused("startDebitRun", o.runInput("244.99")), []string{"CONFLICT input.maxSum"})
	rig.Equal(t, agent.Refused("startDebitRun", o.runInput("-1")), []string{"INVALID input.maxSum.amount"})
	rig.Equal(t, agent.Refused("stopDebitRun", vars{"debitRunId": "run_none"}), []string{"NOT_FOUND input.debitRunId"})
	rig.Equal(t, o.debited(10001), nil)

	started := o.startRun("245.00")
	agent.Await(started, "SUCCEEDED")
	run := o.run(started, `status operation { progress { code text } } `+totals+` invoices(status: DEBITED) { nodes { operation { kind requestedAs } } }`)
	rig.Equal(t, linesOf(run), append([]string{"DEBITED null 2 245.00"}, leftOut...))
	run.Get("operation.progress").Is(`{"code": "FINISHED", "text": "2 debited, 0 failed, 7 left out, 0 to go"}`)
	run.Get("invoices.nodes.0.operation").Is(`{"kind": "payInvoice", "requestedAs": "AGENT"}`)

	agent.Await(o.startRun("245.00"), "SUCCEEDED")
	rig.Equal(t, o.debited(10001), []int64{19500})
	rig.Equal(t, o.debited(10002), []int64{200, 5000})
	rig.Equal(t, agent.Query(`{ debitRuns { nodes { status } } }`, nil).Get("debitRuns.nodes").Strings("status"), []string{"FINISHED", "FINISHED"})
}

func TestAPreviewTakesOneCallOnceTheLedgerHasTheInvoices(t *testing.T) {
	o := start(t, rig.Options{})
	numbers := o.billMany(30)
	calls := func(do func()) int {
		before := o.Entervo.Count("")
		do()
		return o.Entervo.Count("") - before
	}
	// The list, the contract, and each invoice.
	rig.Equal(t, calls(func() { o.preview(`count`).Is(`{"count": 30}`) }), 32)

	rig.Must(t, o.Entervo.PayInvoice(numbers[0]))
	o.Advance(time.Hour)
	rig.Equal(t, calls(func() { o.preview(`count`).Is(`{"count": 30}`) }), 1)
	o.Analyst().Query(`query($month: YearMonth) { debitRunPreview(month: $month, recheck: true) { count } }`, vars{"month": o.month}).Get("debitRunPreview.count").Is(`29`)
}

func TestARunChecksEachInvoiceAgain(t *testing.T) {
	o := start(t, rig.Options{})
	numbers := o.billMany(3)
	o.preview(`count`).Is(`{"count": 3}`)
	rig.Must(t, o.Entervo.PayInvoice(numbers[0]))
	rig.Must(t, o.Entervo.PayInvoicePart(numbers[1], 400))

	started := o.startRun("30.00")
	o.Agent().Await(started, "SUCCEEDED")
	rig.Equal(t, linesOf(o.run(started, totals)), []string{"DEBITED null 1 10.00", "LEFT_OUT ALREADY_PAID 1 10.00", "LEFT_OUT NOT_PAYABLE 1 10.00"})
	rig.Equal(t, o.debited(10002), []int64{1000})
}

func TestARunLeavesOutACustomerWhoseOwnDebitWaitsToBeAssigned(t *testing.T) {
	o := start(t, rig.Options{})
	o.billMany(1)
	o.preview(`count`).Is(`{"count": 1}`)
	// The run has taken the invoice, and cannot reach it yet.
	o.Entervo.Inject(simkit.Fault{Op: "GetInvoice", Times: 1 << 20, Status: 503})
	started := o.startRun("10.00")
	customer, amount := o.Customer("10002"), rig.Euros("10")
	own := customer.Succeed("createDebitSession", vars{"personId": "per_demo10002", "bankAccountId": "bnk_demo10002", "amount": amount, "title": "Parken"}, "debitSession { id }")
	customer.Succeed("approveDebitSession", vars{"debitSessionId": own.Get("debitSession.id"), "expectedAmount": amount}, "")

	o.Agent().Await(started, "SUCCEEDED")
	rig.Equal(t, linesOf(o.run(started, totals)), []string{"LEFT_OUT NOT_PAYABLE 1 10.00"})
	o.Entervo.ClearFaults()
	rig.Contains(t, o.preview(`count invoices { nodes { explanation } }`).String(), `"count":0`, "not assigned yet")
	rig.Equal(t, o.debited(10002), nil)
}

func TestAStoppedRunWithdrawsItsQueuedDebitsAndTheNextGoesOn(t *testing.T) {
	o := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	agent := o.Agent()
	o.billMany(11)
	o.StopVendor(value.Micropayment)
	started := o.startRun("110.00")
	started.Get("operation.status").Is(`"RUNNING"`)
	agent.Eventually(`{ operations(filter: {kind: "payInvoice"}) { totalCount } }`, nil, "operations.totalCount", "8")
	rig.Equal(t, linesOf(o.run(started, totals)), []string{"WAITING null 3 30.00", "UNDER_WAY null 8 80.00"})
	rig.Equal(t, agent.Refused("startDebitRun", o.runInput("110.00")), []string{"CONFLICT input.month"})

	agent.Succeed("stopDebitRun", vars{"debitRunId": started.Get("debitRun.id")}, "")
	agent.Await(started, "CANCELLED")
	run := o.run(started, `status `+totals)
	run.Get("status").Is(`"STOPPED"`)
	rig.Equal(t, linesOf(run), []string{"LEFT_OUT RUN_STOPPED 11 110.00"})

	o.StartVendor(value.Micropayment)
	agent.Await(o.startRun("110.00"), "SUCCEEDED")
	rig.Equal(t, len(o.debited(10002)), 11)
}

func TestARunOutlastsARestartAndStopsWhenItIsTooOld(t *testing.T) {
	o := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	o.billMany(10)
	o.StopVendor(value.Micropayment)
	started := o.startRun("100.00")
	o.Agent().Eventually(`{ operations(filter: {kind: "payInvoice"}) { totalCount } }`, nil, "operations.totalCount", "8")
	o.Restart()
	o.StartVendor(value.Micropayment)
	o.Agent().Await(started, "SUCCEEDED")
	rig.Equal(t, len(o.debited(10002)), 10)

	// With entervo unable to confirm an invoice, no debit is even recorded.
	o.billMany(1)
	o.preview(`count`).Is(`{"count": 1}`)
	o.Entervo.Inject(simkit.Fault{Op: "GetInvoice", Times: 1 << 20, Status: 503})
	started = o.startRun("10.00")
	o.Advance(25 * time.Hour)
	o.Agent().Await(started, "CANCELLED")
	rig.Equal(t, len(o.debited(10002)), 10)
}

func TestARunNamesTheDebitsThatFailed(t *testing.T) {
	o := start(t, rig.Options{Pace: time.Hour})
	o.billMany(1)
	o.bill(o.contractOf(10001), 2000)
	payer, _ := o.Micropayment.Test().Customer("kunde10001")
	o.Agent().Succeed("setDebitAccountBarred", vars{"iban": payer.Account.IBAN, "barred": true}, "")

	started := o.startRun("30.00")
	o.Agent().Await(started, "PARTIALLY_SUCCEEDED")
	run := o.run(started, totals+` invoices(status: FAILED) { nodes { explanation } }`)
	rig.Equal(t, linesOf(run), []string{"DEBITED null 1 10.00", "FAILED null 1 20.00"})
	rig.Equal(t, run.Get("invoices.nodes.0.explanation").IsNull(), false)
}

func TestARunChecksItsQueuedDebitsWhenTheyAreSent(t *testing.T) {
	o := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	numbers := o.billMany(3)
	o.StopVendor(value.Micropayment)
	started := o.startRun("30.00")
	o.Agent().Eventually(`{ operations(filter: {kind: "payInvoice"}) { totalCount } }`, nil, "operations.totalCount", "3")
	o.Agent().Succeed("setDebtDisputed", vars{"debtId": invoiceID(10002, numbers[0]), "disputed": true}, "")
	rig.Must(t, o.Entervo.PayInvoice(numbers[1]))
	o.StartVendor(value.Micropayment)

	o.Agent().Eventually(`query($id: ID!) { debitRun(id: $id) { status } }`, vars{"id": started.Get("debitRun.id")}, "debitRun.status", "FINISHED")
	rig.Equal(t, o.debited(10002), []int64{1000})
	rig.Equal(t, linesOf(o.run(started, totals)), []string{"DEBITED null 1 10.00", "LEFT_OUT ALREADY_PAID 1 10.00", "LEFT_OUT DISPUTED 1 10.00"})
	o.Agent().Await(started, "SUCCEEDED")
}

func TestAStoppedRunApprovesNoDebitThatItHasCreated(t *testing.T) {
	o := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	o.billMany(1)
	created, answer := make(chan struct{}, 1), make(chan struct{})
	o.Micropayment.Inject(simkit.Fault{Op: "sessionCreate", Reached: created, Hold: answer})
	started := o.startRun("10.00")
	<-created
	o.Agent().Succeed("stopDebitRun", vars{"debitRunId": started.Get("debitRun.id")}, "")
	close(answer)

	o.Agent().Eventually(`query($id: ID!) { debitRun(id: $id) { status } }`, vars{"id": started.Get("debitRun.id")}, "debitRun.status", "STOPPED")
	rig.Equal(t, linesOf(o.run(started, totals)), []string{"LEFT_OUT RUN_STOPPED 1 10.00"})
	rig.Equal(t, o.debited(10002), nil)
}
