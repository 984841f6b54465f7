//go:build unix

package account_test

import (
	"testing"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const handOver = "handOverToCollection"

func TestAnOverdueInvoiceIsHandedOverOnce(t *testing.T) {
	w := start(t)
	invoice, _ := w.addOverdue(1234)
	issued := w.invoice(invoice, "issuedAt").Get("issuedAt").Time()
	claim := w.Agent().Succeed(handOver, rig.With(w.handing(invoice), vars{"reminderFees": rig.Euros("2.50")}),
		"claim { invoiceNumber principal { amount } terms { serviceDate returnDebitFees { amount } } debtor { customerNumber } }")
	claim.Get("claim").Is(`{"invoiceNumber": "5", "principal": {"amount": "12.34"}, "debtor": {"customerNumber": "10002"},
		"terms": {"serviceDate": "` + value.Today(issued).String() + `", "returnDebitFees": {"amount": "0.00"}}}`)
	w.owes(household, "79.84", "ENTERVO INVOICED 65.00", "MEDIAFINANZ IN_COLLECTION 14.84")
	w.refused(w.Agent(), handOver, rig.With(w.handing(invoice), vars{"invoiceNumber": "another"}), "CONFLICT input.debtId: "+handedOver)
}

func TestBadInputToAHandoverSaysWhichAndSendsNothing(t *testing.T) {
	w := start(t)
	for debt, want := range map[string]string{
		paidInvoice:         "CONFLICT input.debtId: This invoice is paid.",
		openInvoice:         "CONFLICT input.debtId: This invoice is not overdue.",
		"dbt_demo10002past": "CONFLICT input.debtId: This debt is paid.",
		"dbt_demo10002open": "CONFLICT input.debtId: This debit has not been returned.",
		"clm_demo10001":     "CONFLICT input.debtId: " + handedOver,
		"pin_none.1":        "NOT_FOUND input.debtId: " + noSuch,
	} {
		w.refused(w.Agent(), handOver, w.handing(debt), want)
	}
	w.refused(w.Agent(), handOver, vars{"debtId": returnedDebit, "lastReminderDate": w.Today().AddDays(2)},
		"INVALID input.lastReminderDate: The date must not be in the future.")
	w.pay(openInvoice)
	w.refused(w.Agent(), handOver, w.handing(openInvoice), "CONFLICT input.debtId: "+underWay)
}

func TestAHandoverLooksAfreshAndDeductsWhatWasPaid(t *testing.T) {
	w := start(t, "MICROPAYMENT_SWEEP=100h")
	w.Micropayment.SetNotificationURL("")
	rig.Must(w.t, w.bank.Repay(returnedReference, 100))
	w.owes(defaulter, "59.10", "MICROPAYMENT RETURNED 59.10")

	file := w.handOver(returnedDebit)
	theirs := w.file(file)
	rig.Equal(t, []claimsim.Cents{theirs.Principal, theirs.ReturnDebitNoteFees}, []claimsim.Cents{5610, 200})

	// Only the later payment is passed on.
	w.Notify(w.URL)
	rig.Must(w.t, w.bank.Repay(returnedReference, 1000))
	w.owes(defaulter, "48.10", "MEDIAFINANZ IN_COLLECTION 48.10")
	w.toldDirectly(file, "10.00")
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpBookDirectPayment), 1)
}

func TestNothingIsHandedOverWithoutAFreshLook(t *testing.T) {
	w := start(t, "MICROPAYMENT_SWEEP=100h")
	debit, reference := w.bounce()
	for _, vendor := range []value.Vendor{value.Entervo, value.Micropayment} {
		w.StopVendor(vendor)
		rig.Equal(t, w.Agent().Do(rig.Mutation(handOver, "key", w.handing(debit), "")).Codes(), []string{"VENDOR_UNAVAILABLE"})
		w.StartVendor(vendor)
	}
	w.Micropayment.SetNotificationURL("")
	rig.Must(w.t, w.bank.Repay(reference, 0))
	w.eventually(func() []string {
		return w.Agent().Do(rig.Mutation(handOver, "key", w.handing(debit), "")).Get("data.payload.userErrors").Strings("message")
	}, "This debt is paid.")
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpNewClaim), 0)
}

func TestAPaymentDuringTheFreshLookStopsTheHandover(t *testing.T) {
	w := start(t, "MICROPAYMENT_SWEEP=100h")
	asked, answer := make(chan struct{}, 2), make(chan struct{})
	w.Micropayment.Inject(simkit.Fault{Op: debitsim.OpSessionGet, Reached: asked, Hold: answer})
	// The second to ask is the watcher, which must not be the one to bring the news.
	w.Micropayment.Inject(simkit.Fault{Op: debitsim.OpSessionGet, Reached: asked, Hold: t.Context().Done()})
	repaid := make(chan error, 1)
	go func() {
		defer close(answer)
		<-asked
		err := w.bank.Repay(returnedReference, 0)
		if repaid <- err; err == nil {
			<-asked
		}
	}()
	w.refused(w.Agent(), handOver, w.handing(returnedDebit), "CONFLICT input.debtId: This debt is paid.")
	rig.Must(t, <-repaid)
}

func TestADisputeBlocksTheHandoverUnderEitherName(t *testing.T) {
	w := start(t)
	marked := w.Agent().Succeed("setDebtDisputed", vars{"debtId": openInvoice, "disputed": true, "note": "Schranke defekt"}, "debt { dispute { note } }")
	marked.Get("debt.dispute.note").Is(`"Schranke defekt"`)
	w.Customer(household).Query(`{ me { events { totalCount } } }`, nil).Get("me.events.totalCount").Is(`0`)
	debit, _ := w.bounce()

	const disputed = "CONFLICT input.debtId: This debt is marked as disputed."
	w.refused(w.Agent(), handOver, w.handing(debit), disputed)
	w.refused(w.Agent(), handOver, w.handing(openInvoice), disputed)
	w.refused(w.Agent(), "submitClaim", w.byHand(household, " 4"), disputed)

	w.Agent().Succeed("setDebtDisputed", vars{"debtId": debit, "disputed": false}, "debt { dispute { note } }").Get("debt").Is(`{"dispute": null}`)
	w.handOver(openInvoice)
	w.refused(w.Agent(), "setDebtDisputed", vars{"debtId": debit, "disputed": true}, "CONFLICT input.debtId: "+handedOver)
}

// openWithFee is what the defaulter owes, and a fee that makes it 60.00.
var openWithFee = vars{"principal": rig.Euros("59.10"), "reminderFees": rig.Euros("0.90")}

func (w town) byHand(debtor, invoiceNumber string) vars {
	return vars{
		"personId": personOf(debtor), "invoiceNumber": invoiceNumber, "reason": "Anschluss", "principal": rig.Euros("60"),
		"serviceDate": w.Today().AddDays(-40), "lastReminderDate": w.Today(),
	}
}

func TestAClaimByHandCanNameItsDebt(t *testing.T) {
	w := start(t)
	named := rig.With(openWithFee, vars{"debtId": returnedDebit})
	w.refused(w.Agent(), "submitClaim", rig.With(w.byHand(household, "RE-1"), named), "CONFLICT input.debtId: This debt is another person's.")
	w.Agent().Succeed("submitClaim", rig.With(w.byHand(defaulter, "RE-1"), named), "")
	w.owes(defaulter, "60.00", "MEDIAFINANZ IN_COLLECTION 60.00")
	w.refused(w.Agent(), "submitClaim", rig.With(w.byHand(defaulter, "RE-2"), named), "CONFLICT input.debtId: "+handedOver)
	w.refused(w.Agent(), handOver, w.handing(returnedDebit), "CONFLICT input.debtId: "+handedOver)

	rig.Must(w.t, w.bank.Repay(returnedReference, 1000))
	w.owes(defaulter, "50.00", "MEDIAFINANZ IN_COLLECTION 50.00")
}

func TestARejectedClaimGivesTheDebtBack(t *testing.T) {
	w := start(t)
	w.MediaFinanz.RejectNextClaim("Anschrift unbekannt")
	w.Agent().Await(w.Agent().Mutate(handOver, w.handing(returnedDebit), ""), "FAILED")
	w.owes(defaulter, "59.10", "MICROPAYMENT RETURNED 59.10")
	w.handOver(returnedDebit)
	w.owes(defaulter, "59.10", "MEDIAFINANZ IN_COLLECTION 59.10")
}
