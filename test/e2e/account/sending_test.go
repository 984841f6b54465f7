//go:build unix

package account_test

import (
	"strconv"
	"testing"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const shortWriteWait = "WRITE_WAIT=20ms"

func TestAQueuedDebitIsCancelledWhenItsInvoiceIsPaidMeanwhile(t *testing.T) {
	w := start(t, shortWriteWait)
	pay := func(meanwhile func()) rig.JSON {
		return w.Agent().Await(w.duringOutage(value.Micropayment, w.Customer(household), "payInvoice", vars{"invoiceId": openInvoice}, meanwhile), "CANCELLED")
	}
	pay(func() { rig.Must(t, w.Entervo.PayInvoicePart(4, 1500)) }).Get("errors.0.message").
		Is(`"Only 50.00 EUR is open on this debt by now, so nothing was sent."`)
	w.owes(household, "50.00", "ENTERVO INVOICED 50.00")
	pay(func() { rig.Must(t, w.Entervo.PayInvoice(4)) }).Get("errors.0.message").Is(`"This debt is paid."`)
	w.owes(household, "0.00")
	rig.Equal(t, w.Micropayment.Count(debitsim.OpSessionApprove), 0)
}

func TestAQueuedHandoverIsCancelledWhenItsDebtIsPaidMeanwhile(t *testing.T) {
	w := start(t, shortWriteWait)
	invoice, number := w.addOverdue(1000)
	for debt, pay := range map[string]func(){
		invoice:       func() { rig.Must(t, w.Entervo.PayInvoice(number)) },
		returnedDebit: func() { rig.Must(t, w.bank.Repay(returnedReference, 0)) },
	} {
		payload := w.duringOutage(value.MediaFinanz, w.Agent(), handOver, w.handing(debt), pay)
		w.Agent().Await(payload, "CANCELLED").Get("errors.0.message").Is(`"This debt is paid."`)
		w.debt(debt, "open { amount }").Get("open.amount").Is(`"0.00"`)
	}
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpNewClaim), 0)
	w.tasksAre()
}

func TestATransferAtEntervoWhileTheDebitIsWithTheBankIsCounted(t *testing.T) {
	w := start(t)
	debit, reference := w.pay(openInvoice)
	rig.Must(t, w.Entervo.PayInvoice(4))
	rig.Must(t, w.bank.Charge(reference))
	w.tasksAre("UNASSIGNED_CREDIT")
	w.owes(household, "-65.00", "ENTERVO CREDIT -65.00")

	rig.Must(t, w.bank.Return(reference, "Widerspruch"))
	w.owes(household, "3.00", "MICROPAYMENT RETURNED 3.00")
	w.staffSee("65.00 ENTERVO MICROPAYMENT ORIGIN_UNKNOWN")
	w.refused(w.Agent(), handOver, w.handing(debit), "CONFLICT input.debtId: Customer service must first clear up a payment on this debt.")
}

func TestStaffSayWhoseAPaymentAtEntervoIsThatFollowsADebit(t *testing.T) {
	t.Parallel()
	for decision, open := range map[string]string{"DONE": "0.00", "DECLINE": "-65.00"} {
		t.Run(decision, func(t *testing.T) {
			w := start(t, "ACCOUNT_INVOICE_POLL=200ms")
			_, reference := w.pay(openInvoice)
			rig.Must(t, w.bank.Charge(reference))
			w.staffSee("65.00 MICROPAYMENT ENTERVO NO_VENDOR_CALL")
			rig.Must(t, w.Entervo.PayInvoice(4))
			w.staffSee("65.00 MICROPAYMENT ENTERVO ORIGIN_UNKNOWN")
			w.decide(w.tasks().Get("0"), decision)
			w.debt(openInvoice, "open { amount }").Get("open.amount").Is(strconv.Quote(open))
		})
	}
}

func TestAPaymentAtEntervoThatStaffDeclineIsOwedAgain(t *testing.T) {
	w := start(t, "ACCOUNT_INVOICE_POLL=200ms")
	w.bounce()
	rig.Must(t, w.Entervo.PayInvoice(4))
	w.tasksAre("UNBOOKED_PAYMENT")
	w.decide(w.tasks().Get("0"), "DECLINE")
	w.owes(household, "68.00", "MICROPAYMENT RETURNED 68.00")
	w.tasksAre()
}

func TestAClaimByHandForAnInvoicesNumberMeetsThatInvoicesConditions(t *testing.T) {
	w := start(t)
	w.refused(w.Agent(), "submitClaim", w.byHand(household, "3"), "CONFLICT input.debtId: This invoice is paid.")
	_, number := w.addOverdue(1000)
	rig.Equal(t, w.Agent().Refused("submitClaim", w.byHand(household, strconv.FormatInt(number, 10))), []string{"CONFLICT input.invoiceNumber"})

	w.Agent().Succeed("submitClaim", rig.With(w.byHand(defaulter, returnedReference), openWithFee), "")
	w.owes(defaulter, "60.00", "MEDIAFINANZ IN_COLLECTION 60.00")
}

func TestARestoreDoesNotDebitAnInvoiceAgain(t *testing.T) {
	eachRestore(t, func(w town, announced bool) {
		backup := w.backUp()
		debit, reference := w.pay(openInvoice)
		w.restore(backup, announced)

		if again := w.Customer(household).Mutate("payInvoice", vars{"invoiceId": openInvoice}, ""); !again.Get("operation").IsNull() {
			w.Agent().Await(again, "CANCELLED")
		}
		rig.Equal(w.t, w.Micropayment.Count(debitsim.OpSessionApprove), 1)
		w.debitHas(debit, "APPROVED 65.00")
		if !announced {
			w.tasksAre("RESTORE_NOTICED")
		}
		rig.Must(w.t, w.bank.Charge(reference))
		w.owes(household, "0.00")
	})
}

func TestARestoreDoesNotPassAPaymentOnAgain(t *testing.T) {
	eachRestore(t, func(w town, announced bool) {
		file := w.handOver(returnedDebit)
		backup := w.backUp()
		rig.Must(w.t, w.bank.Repay(returnedReference, 2000))
		w.toldDirectly(file, "20.00")
		w.eventually(func() []string { return []string{strconv.Itoa(w.MediaFinanz.Uncommitted())} }, "0")
		w.restore(backup, announced)

		rig.Must(w.t, w.bank.Repay(returnedReference, 500))
		w.toldDirectly(file, "25.00")
		w.staffSee("20.00 MICROPAYMENT MEDIAFINANZ ORIGIN_UNKNOWN")
		w.owes(defaulter, "34.10", "MEDIAFINANZ IN_COLLECTION 34.10")
		rig.Equal(w.t, w.MediaFinanz.Count(claimsim.OpBookDirectPayment), 2)
	})
}

func TestAClaimThatARestoreHasLostHoldsItsDebtUntilItIsLinked(t *testing.T) {
	eachRestore(t, func(w town, announced bool) {
		backup := w.backUp()
		file := w.handOver(returnedDebit)
		w.restore(backup, announced)

		w.refused(w.Customer(defaulter), "payDebt", vars{"debtId": returnedDebit}, "CONFLICT input.debtId: Customer service must first clear up a payment on this debt.")
		w.Agent().Succeed("linkClaim", vars{"personId": personOf(defaulter), "fileNumber": file, "debtId": returnedDebit}, "")
		w.owes(defaulter, "59.10", "MEDIAFINANZ IN_COLLECTION 59.10")
		w.debt(returnedDebit, "payable").Is(`{"payable": true}`)
	})
}

func TestARestoredDatabaseMovesNoMoneyUntilItsVendorsHaveAnswered(t *testing.T) {
	w := start(t, shortWriteWait)
	backup := w.backUp()
	w.StopVendor(value.MediaFinanz)
	w.restore(backup, true)
	payload := w.Customer(company).Mutate("payInvoice", vars{"invoiceId": companyInvoice}, "")
	w.Agent().Eventually(`query($id: ID!) { operation(id: $id) { steps { attempts { outcome } } } }`, vars{"id": payload.Get("operation.id")},
		"operation.steps.0.attempts.0.outcome", "NOT_SENT")
	rig.Equal(t, w.Micropayment.Count(debitsim.OpSessionCreate), 0)
	w.StartVendor(value.MediaFinanz)
	w.Agent().Await(payload, "SUCCEEDED")
}
