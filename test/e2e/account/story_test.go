//go:build unix

package account_test

import (
	"slices"
	"testing"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAnInvoiceGoesThroughDebitReturnAndCollection(t *testing.T) {
	w := start(t)
	tellStory(w, func() {})
}

func TestAnInvoiceGoesThroughDebitReturnAndCollectionWithRestarts(t *testing.T) {
	w := start(t)
	tellStory(w, w.Restart)
}

func tellStory(w town, betweenSteps func()) {
	const debit, claim = "Direct debit of 65.00 EUR (Parkrechnung 4): ", "Collection of invoice 4: "
	var timeline []string
	// step checks the debit's and the claim's events so far, but for those that repeat their subject's status.
	step := func(added ...string) {
		w.t.Helper()
		timeline = append(timeline, added...)
		w.eventually(func() []string {
			events := w.Customer(household).Query(`{ me { events(first: 100, all: true) { nodes { kind text subject { id } } } } }`, nil)
			var texts []string
			latest := map[string]string{}
			for _, e := range slices.Backward(events.Get("me.events.nodes").List()) {
				subject, text := e.Get("subject.id").String(), e.Get("text").String()
				if (e.Get("kind").String() == "DEBIT_SESSION_UPDATED" || e.Get("kind").String() == "CLAIM_UPDATED") && subject != "dbt_demo10002open" && latest[subject] != text {
					texts, latest[subject] = append(texts, text), text
				}
			}
			return texts
		}, timeline...)
		betweenSteps()
	}

	w.owes(household, "65.00", "ENTERVO INVOICED 65.00")
	step()

	debitID, reference := w.pay(openInvoice)
	w.owes(household, "65.00", "MICROPAYMENT BEING_DEBITED 65.00")
	step(debit+"Being prepared", debit+"Awaiting approval", debit+"Approved")

	rig.Must(w.t, w.bank.Charge(reference))
	w.owes(household, "0.00")
	w.staffSee("65.00 MICROPAYMENT ENTERVO NO_VENDOR_CALL")
	step(debit + "Collected")

	rig.Must(w.t, w.bank.Return(reference, "Konto nicht gedeckt"))
	w.owes(household, "68.00", "MICROPAYMENT RETURNED 68.00")
	w.staffSee()
	step(debit + "Returned by the bank")

	file := w.handOver(debitID)
	w.owes(household, "68.00", "MEDIAFINANZ IN_COLLECTION 68.00")
	theirs := w.file(file)
	rig.Equal(w.t, []any{theirs.InvoiceNumber, theirs.Reason, theirs.Debtor.ID, theirs.Principal, theirs.ReturnDebitNoteFees},
		[]any{"4", "Parkrechnung 4", household, claimsim.Cents(6500), claimsim.Cents(300)})
	step(claim+"Being handed over", claim+"Handed over")

	rig.Must(w.t, w.bank.Repay(reference, 2001))
	w.owes(household, "47.99", "MEDIAFINANZ IN_COLLECTION 47.99")
	step(claim + "In progress")

	rig.Must(w.t, w.MediaFinanz.Pay(file, 4799))
	w.owes(household, "0.00")
	w.staffSee("65.00 MEDIAFINANZ ENTERVO NO_VENDOR_CALL")
	w.debitHas(debitID, "REPAID 0.00")

	w.invoice(openInvoice, "payable notPayableBecause debt { stage debitSession { status } claim { statusLabel debt { invoice { number } } } }").Is(`{
		"payable": false, "notPayableBecause": "PAID_OUTSIDE_ENTERVO",
		"debt": {"stage": "PAID", "debitSession": {"status": "REPAID"}, "claim": {"statusLabel": "Paid", "debt": {"invoice": {"number": "4"}}}}}`)
	rig.Equal(w.t, w.file(file).PaidDirectly, 2001)
	rig.Equal(w.t, []int{
		w.Micropayment.Count(debitsim.OpSessionApprove), w.MediaFinanz.Count(claimsim.OpNewClaim),
		w.MediaFinanz.Count(claimsim.OpBookDirectPayment), w.Micropayment.Count(debitsim.OpTransactionCreate),
	}, []int{1, 1, 1, 1})
}
