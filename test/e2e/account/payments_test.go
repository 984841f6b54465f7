//go:build unix

package account_test

import (
	"slices"
	"testing"
	"time"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestEqualBackPaymentsArePassedOnOnceEachThroughAnOutage(t *testing.T) {
	w := start(t)
	file := w.handOver(returnedDebit)
	w.StopVendor(value.MediaFinanz)
	rig.Must(w.t, w.bank.Repay(returnedReference, 1000))
	rig.Must(w.t, w.bank.Repay(returnedReference, 1000))
	w.Agent().Eventually(`{ operations(filter: {kind: ["bookClaimPayment"]}) { totalCount } }`, nil, "operations.totalCount", "2")
	w.Restart()
	w.StartVendor(value.MediaFinanz)
	w.Advance(2 * time.Minute)
	w.owes(defaulter, "39.10", "MEDIAFINANZ IN_COLLECTION 39.10")

	// What staff book at Micropayment is passed on too, and is not sent back.
	w.Agent().Succeed("bookDebitTransaction", vars{"debitSessionId": returnedDebit, "amount": rig.Euros("5")}, "")
	rig.Must(w.t, w.bank.Repay(returnedReference, 1))
	w.owes(defaulter, "34.09", "MEDIAFINANZ IN_COLLECTION 34.09")
	w.toldDirectly(file, "25.01")
	rig.Equal(t, w.Micropayment.Count(debitsim.OpTransactionCreate), 1)
	w.staffSee()
}

func TestAPaymentWhoseAnswerWasLostIsListedAndNotSentAgain(t *testing.T) {
	w := start(t)
	file := w.handOver(returnedDebit)
	w.MediaFinanz.Inject(simkit.Fault{Op: claimsim.OpBookDirectPayment, DropAnswer: true})
	rig.Must(w.t, w.bank.Repay(returnedReference, 1000))
	w.Agent().Eventually(`{ operations(filter: {kind: ["bookClaimPayment"]}) { nodes { attempts { outcome } } } }`, nil,
		"operations.nodes.0.attempts.0.outcome", "UNKNOWN")
	w.Advance(2 * time.Minute)
	w.staffSee("10.00 MICROPAYMENT MEDIAFINANZ PASSING_ON_FAILED")

	w.Admin().Query(`mutation($id: ID!) { settleOperation(input: {operationId: $id, resolution: APPLIED, note: "im Portal gesehen"}) { userErrors { code } } }`,
		vars{"id": w.unbooked().Get("0.operation.id")}).Get("settleOperation.userErrors").Is(`[]`)
	w.staffSee()
	rig.Equal(t, w.file(file).PaidDirectly, 1000)
}

func TestWithPassingOnOffStaffGetThePayment(t *testing.T) {
	w := start(t, "ACCOUNT_PASS_ON_PAYMENTS=false")
	w.handOver(returnedDebit)
	rig.Must(w.t, w.bank.Repay(returnedReference, 1000))
	w.staffSee("10.00 MICROPAYMENT MEDIAFINANZ PASSING_ON_IS_OFF")
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpBookDirectPayment), 0)

	input := vars{"paymentId": w.unbooked().Get("0.id"), "note": "von Hand gebucht"}
	w.Agent().Succeed("closeUnbookedPayment", input, "payment { note payer { customerNumber } debt { stage } }").Get("payment").
		Is(`{"note": "von Hand gebucht", "payer": {"customerNumber": "10003"}, "debt": {"stage": "IN_COLLECTION"}}`)
	w.staffSee()
	rig.Equal(t, w.Agent().Refused("closeUnbookedPayment", input), []string{"CONFLICT input.paymentId"})
	rig.Equal(t, w.Agent().Refused("closeUnbookedPayment", vars{"paymentId": "pay_none"}), []string{"NOT_FOUND input.paymentId"})
}

func TestAPaymentAfterTheEndOfCollectionIsListed(t *testing.T) {
	w := start(t, "ACCOUNT_PASS_ON_PAYMENTS=false")
	rig.Must(w.t, w.MediaFinanz.Pay(w.handOver(returnedDebit), 5910))
	w.Customer(defaulter).Eventually(`{ me { claims { nodes { status { phase } } } } }`, nil, "me.claims.nodes.0.status.phase", "PAID")
	w.staffSee("59.10 MEDIAFINANZ MICROPAYMENT PASSING_ON_IS_OFF")
	rig.Must(w.t, w.bank.Repay(returnedReference, 0))
	w.staffSee("59.10 MICROPAYMENT MEDIAFINANZ COLLECTION_ENDED")
	w.owes(defaulter, "-59.10", "MICROPAYMENT CREDIT -59.10")
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpBookDirectPayment), 0)
}

func TestWhoPaidAtEntervoAfterAReturnIsNotHandedOver(t *testing.T) {
	w := start(t)
	debit, _ := w.bounce()
	rig.Must(w.t, w.Entervo.PayInvoice(4))
	rig.Equal(t, w.Agent().Refused(handOver, w.handing(debit)), []string{"CONFLICT input.debtId"})
	w.staffSee("65.00 ENTERVO MICROPAYMENT ORIGIN_UNKNOWN")

	w.Agent().Succeed("bookDebitTransaction", vars{"debitSessionId": debit, "amount": rig.Euros("65")}, "")
	w.closeFirstPayment()
	w.owes(household, "3.00", "MICROPAYMENT RETURNED 3.00")
	rig.Equal(t, w.file(w.handOver(debit)).Total(), 300)
}

func TestAPaymentAtEntervoIsSeenAfterItsContractWasLinkedAnew(t *testing.T) {
	w := start(t)
	debit, _ := w.bounce()
	w.linkAnew()
	rig.Must(t, w.Entervo.PayInvoice(4))
	rig.Equal(t, w.Agent().Refused(handOver, w.handing(debit)), []string{"CONFLICT input.debtId"})
	w.staffSee("65.00 ENTERVO MICROPAYMENT ORIGIN_UNKNOWN")
	w.Agent().Query(`{ unbookedPayments { nodes { debt { invoice { number } } } } }`, nil).Get("unbookedPayments.nodes.0.debt.invoice").Is(`{"number": "4"}`)
}

func TestADebitThatStaffBookedAtEntervoCanStillBeHandedOver(t *testing.T) {
	w := start(t)
	debit, reference := w.pay(openInvoice)
	rig.Must(w.t, w.bank.Charge(reference))
	w.staffSee("65.00 MICROPAYMENT ENTERVO NO_VENDOR_CALL")
	rig.Must(w.t, w.Entervo.PayInvoice(4))
	w.closeFirstPayment()

	rig.Must(w.t, w.bank.Return(reference, "Widerspruch"))
	w.owes(household, "68.00", "MICROPAYMENT RETURNED 68.00")
	rig.Equal(t, w.file(w.handOver(debit)).Total(), 6800)
	w.staffSee()
}

func TestAPaymentAtEntervoDuringCollectionIsListed(t *testing.T) {
	w := start(t, "ACCOUNT_INVOICE_POLL=300ms")
	invoice, number := w.addOverdue(1234)
	w.handOver(invoice)
	rig.Must(w.t, w.Entervo.PayInvoice(number))
	w.staffSee("12.34 ENTERVO MEDIAFINANZ ORIGIN_UNKNOWN")
}

func TestWhoPaysAtEntervoAndThenAtMediaFinanzHasACredit(t *testing.T) {
	w := start(t, "ACCOUNT_INVOICE_POLL=300ms")
	invoice, number := w.addOverdue(1234)
	file := w.handOver(invoice)
	rig.Must(t, w.Entervo.PayInvoice(number))
	w.tasksAre("UNBOOKED_PAYMENT")
	rig.Must(t, w.MediaFinanz.Pay(file, 1234))
	w.eventually(func() []string { return lines(w.tasks(), "text") },
		"mediaFinanz has credited 12.34 EUR on a claim on which 12.34 EUR was to be booked by hand. If that is your booking, say DONE. If the debtor has paid there too, say DECLINE.")
	w.decide(w.tasks().Get("0"), "DECLINE")
	w.entriesAre(invoice, "CHARGE 12.34", "PAYMENT -12.34", "PAYMENT -12.34")
	w.tasksAre("UNASSIGNED_CREDIT")
}

func TestAPaymentIsPassedOnThoughItsEventWasDropped(t *testing.T) {
	w := start(t, "ACCOUNT_POLL=500h", "EVENT_RETENTION=1h")
	file := w.handOver(returnedDebit)
	rig.Must(w.t, w.bank.Repay(returnedReference, 1000))
	w.Agent().Eventually(`{ debitSession(id: "`+returnedDebit+`") { open { amount } } }`, nil, "debitSession.open.amount", "49.10")
	kept := func() []string {
		return w.Agent().Query(`{ person(customerNumber: "10003") { events(first: 500, all: true) { nodes { id } } } }`, nil).Get("person.events.nodes").Strings("id")
	}
	newest := kept()[0]
	w.Advance(2 * time.Hour)
	servers.Until(t, "the payment's event is dropped", func() bool {
		w.Advance(10 * time.Minute) // Pruning waits for the notices' cursor, so it can take several passes.
		return !slices.Contains(kept(), newest)
	})
	w.Advance(500 * time.Hour)
	w.toldDirectly(file, "10.00")
}
