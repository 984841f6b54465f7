//go:build unix

package account_test

import (
	"strconv"
	"testing"
	"time"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const clarifyFirst = "CONFLICT input.debtId: Customer service must first clear up a payment on this debt."

// awaitFeeds waits until the gateway has taken all of mediaFinanz's news, which a copy then never gets.
func (w town) awaitFeeds(file string) {
	w.t.Helper()
	w.eventually(func() []string {
		return []string{strconv.FormatBool(w.file(file).Status.Code != 0), strconv.Itoa(w.MediaFinanz.Uncommitted())}
	}, "true", "0")
}

// restoreTasks returns the kinds of task that a restore with a lost claim leaves.
func restoreTasks(announced bool) []string {
	if announced {
		return []string{"UNLINKED_CLAIM"}
	}
	return []string{"RESTORE_NOTICED", "UNLINKED_CLAIM"}
}

func TestALostClaimIsFoundUnderStaffsOwnNumber(t *testing.T) {
	eachRestore(t, func(w town, announced bool) {
		backup := w.backUp()
		file := w.Agent().Succeed(handOver, rig.With(w.handing(returnedDebit), vars{"invoiceNumber": "RE 2026/17"}), "claim { fileNumber }").Get("claim.fileNumber").String()
		w.awaitFeeds(file)
		w.restore(backup, announced)

		w.refused(w.Agent(), handOver, w.handing(returnedDebit), clarifyFirst)
		w.tasksInAnyOrder(restoreTasks(announced)...)
		rig.Contains(w.t, w.tasks().String(), "RE 2026/17")
		w.Agent().Succeed("linkClaim", vars{"personId": personOf(defaulter), "fileNumber": file, "invoiceNumber": "RE 2026/17"}, "")
		w.owes(defaulter, "59.10", "MEDIAFINANZ IN_COLLECTION 59.10")
		w.debt(returnedDebit, "payable debitSession { parameters { key } }").Is(`{"payable": true, "debitSession": {"parameters": []}}`)
	})
}

func TestAnInvoiceIsHandedOverOnlyUnderANumberThatARestoreFinds(t *testing.T) {
	eachRestore(t, func(w town, announced bool) {
		invoice, _ := w.addOverdue(1000)
		backup := w.backUp()
		rig.Equal(w.t, w.Agent().Refused(handOver, rig.With(w.handing(invoice), vars{"invoiceNumber": "RE-1"})), []string{"INVALID input.invoiceNumber"})
		w.awaitFeeds(w.Agent().Succeed(handOver, rig.With(w.handing(invoice), vars{"invoiceNumber": "ST-5"}), "claim { fileNumber }").Get("claim.fileNumber").String())
		w.restore(backup, announced)
		w.refused(w.Agent(), handOver, w.handing(invoice), clarifyFirst)
	})
}

func TestARestoreIsNoticedWithoutARequest(t *testing.T) {
	t.Parallel()
	t.Run("debit", func(t *testing.T) {
		w := start(t)
		backup := w.backUp()
		debit, _ := w.pay(openInvoice)
		w.restore(backup, false)
		w.tasksAre("RESTORE_NOTICED")
		w.debitHas(debit, "APPROVED 65.00")
	})
	t.Run("claim for an invoice", func(t *testing.T) {
		w := start(t)
		backup := w.backUp()
		invoice, _ := w.addOverdue(1000)
		w.awaitFeeds(w.handOver(invoice))
		w.restore(backup, false)
		w.tasksInAnyOrder(restoreTasks(false)...)
	})
	t.Run("claim for a debit", func(t *testing.T) {
		w := start(t)
		backup := w.backUp()
		w.awaitFeeds(w.Agent().Succeed(handOver, rig.With(w.handing(returnedDebit), vars{"invoiceNumber": "RE-1"}), "claim { fileNumber }").Get("claim.fileNumber").String())
		w.restore(backup, false)
		w.tasksInAnyOrder(restoreTasks(false)...)
	})
}

// failForTheCompany fails a call that the search makes only for the company. It comes first, and alone has a running claim.
func (w town) failForTheCompany() {
	w.MediaFinanz.Inject(simkit.Fault{Op: claimsim.OpGetClaimStatus, Times: simkit.Always, Status: 500})
}

func TestTheSearchGoesPastAPersonWhoseVendorCallFails(t *testing.T) {
	w := start(t)
	backup := w.backUp()
	debit, _ := w.pay(openInvoice)
	w.Shutdown()
	w.failForTheCompany()
	w.restore(backup, false)
	w.tasksAre("RESTORE_NOTICED")
	w.debitHas(debit, "APPROVED 65.00")
}

func TestOnlyAPersonWhoseCheckFailsIsHeldBack(t *testing.T) {
	w := start(t, shortWriteWait)
	backup := w.backUp()
	w.Shutdown()
	w.failForTheCompany()
	w.restore(backup, false)

	held := w.Customer(company).Mutate("payInvoice", vars{"invoiceId": companyInvoice}, "")
	w.Agent().Eventually(`query($id: ID!) { operation(id: $id) { steps { attempts { outcome } } } }`,
		vars{"id": held.Get("operation.id")}, "operation.steps.0.attempts.0.outcome", "NOT_SENT")
	w.Agent().Await(w.Customer(household).Mutate("payInvoice", vars{"invoiceId": openInvoice}, ""), "SUCCEEDED")
	rig.Equal(t, w.Micropayment.Count(debitsim.OpSessionCreate), 1)

	w.MediaFinanz.ClearFaults()
	w.awaitWrites()
	w.Agent().Await(held, "SUCCEEDED")
}

func TestAnUncheckedPersonsDebtIsNotHandedOver(t *testing.T) {
	w := start(t, shortWriteWait)
	invoice, _ := w.addOverdue(1000)
	backup := w.backUp()
	w.pay(invoice)
	w.Shutdown()
	w.Micropayment.Inject(simkit.Fault{Op: debitsim.OpSessionList, Times: simkit.Always, Status: 500})
	w.restore(backup, false)

	payload := w.Agent().Mutate(handOver, w.handing(invoice), "")
	w.Agent().AwaitAttempt(payload, "NOT_SENT")
	w.Micropayment.ClearFaults()
	w.Advance(2 * time.Minute)
	w.awaitWrites()
	w.Agent().Await(payload, "CANCELLED")
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpNewClaim), 0)
}

func TestALostClaimWithoutADebtIsATaskAtItsNextNews(t *testing.T) {
	eachRestore(t, func(w town, announced bool) {
		older, err := w.MediaFinanz.AddClaim(claimsim.Claim{InvoiceNumber: "ALT-1", Principal: 5000,
			History: []claimsim.HistoryEntry{{Time: w.Now().Add(-30 * day), Subject: "Übergabe"}}})
		rig.Must(w.t, err)
		backup := w.backUp()
		file := w.Agent().Succeed("submitClaim", w.byHand(household, "RE-1"), "claim { fileNumber }").Get("claim.fileNumber").String()
		w.awaitFeeds(file)
		w.restore(backup, announced)

		rig.Must(w.t, w.MediaFinanz.Pay(older, 100))
		rig.Must(w.t, w.MediaFinanz.Pay(file, 1000))
		w.tasksAre("UNLINKED_CLAIM")
		rig.Contains(w.t, w.tasks().Get("0.text").String(), file)
		w.Agent().Succeed("linkClaim", vars{"personId": personOf(household), "fileNumber": file}, "")
		w.tasksAre()
		w.owes(household, "115.00", "ENTERVO INVOICED 65.00", "MEDIAFINANZ IN_COLLECTION 50.00")
	})
}

func TestAHandoverThatWasQueuedInTheCopyHoldsItsDebt(t *testing.T) {
	w := start(t, shortWriteWait)
	var backup string
	payload := w.duringOutage(value.MediaFinanz, w.Agent(), handOver, w.handing(returnedDebit), func() { backup = w.backUp() })
	w.Agent().Await(payload, "SUCCEEDED")
	w.awaitFeeds(w.MediaFinanz.ClaimsByInvoice(returnedReference)[0].FileNumber)
	w.restore(backup, false)
	w.awaitWrites()
	w.tasksInAnyOrder(restoreTasks(false)...)
	w.debt(returnedDebit, "payable").Is(`{"payable": false}`)
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpNewClaim), 1)
}

func TestAHandoverDuringAnOutageDoesNotRepeatALostClaim(t *testing.T) {
	w := start(t, shortWriteWait)
	backup := w.backUp()
	w.Agent().Await(w.Agent().Mutate(handOver, w.handing(returnedDebit), ""), "SUCCEEDED")
	w.awaitFeeds(w.MediaFinanz.ClaimsByInvoice(returnedReference)[0].FileNumber)
	w.StopVendor(value.MediaFinanz)
	w.restore(backup, false)
	w.Agent().Mutate(handOver, rig.With(w.handing(returnedDebit), vars{"invoiceNumber": "RE-1"}), "")
	w.StartVendor(value.MediaFinanz)
	w.Advance(2 * time.Minute)
	w.awaitWrites()
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpNewClaim), 1)
}

func TestAQueuedClaimPaymentThatMayHaveBeenSentGoesToReview(t *testing.T) {
	w := start(t, shortWriteWait)
	payment := vars{"claimId": "clm_demo10001", "amount": rig.Euros("20"), "paidOn": w.Today()}
	var backup string
	payload := w.duringOutage(value.MediaFinanz, w.Agent(), "bookClaimPayment", payment, func() { backup = w.backUp() })
	w.Agent().Await(payload, "SUCCEEDED")
	w.restore(backup, false)
	w.Advance(2 * time.Minute)
	w.awaitWrites()
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpBookDirectPayment), 1)

	// It could also be the debtor's own payment, so staff have the last word.
	w.Agent().Await(payload, "NEEDS_REVIEW")
	id := payload.Get("operation.id")
	attempts := w.Agent().Query(`query($id: ID!) { operation(id: $id) { attemptCount } }`, vars{"id": id}).Get("operation.attemptCount")
	w.Agent().Mutate("settleOperation", vars{"operationId": id, "resolution": "SEND_AGAIN", "attemptCount": attempts}, "")
	w.Agent().Await(payload, "SUCCEEDED")
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpBookDirectPayment), 2)
}

func TestACopyThatHasLostNothingOpensNoTask(t *testing.T) {
	w := start(t)
	w.pay(openInvoice)
	backup := w.backUp()
	lists := w.Micropayment.Count(debitsim.OpSessionList)
	w.restore(backup, false)
	w.eventually(func() []string { return []string{strconv.Itoa(w.Micropayment.Count(debitsim.OpSessionList) - lists)} }, "3")
	w.tasksAre()
}

func TestALostDebitFollowsAMergeDuringTheSearch(t *testing.T) {
	t.Parallel()
	// The search is held at the company, so the merge comes while its debit is read, and before the household's.
	for payer, c := range map[string]struct{ invoice, kind string }{company: {companyInvoice, "LEGAL"}, household: {openInvoice, "NATURAL"}} {
		t.Run(payer, func(t *testing.T) {
			w := start(t, "MICROPAYMENT_SWEEP=100h")
			input := vars{"kind": c.kind, "name": "Quast", "address": vars{"street": "Am Wall", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück"}}
			if c.kind == "NATURAL" {
				input["firstName"] = "Ida"
			}
			stays := w.Agent().Succeed("createPerson", input, "person { id }").Get("person.id")
			w.awaitWrites()
			backup := w.backUp()
			debit := w.Customer(payer).Succeed("payInvoice", vars{"invoiceId": c.invoice}, "debitSession { id }").Get("debitSession.id")
			w.Shutdown()
			asked, answer := make(chan struct{}, 1), make(chan struct{})
			w.Micropayment.Inject(simkit.Fault{Op: debitsim.OpSessionGet, Reached: asked, Hold: answer})
			w.restore(backup, false)
			<-asked
			w.Agent().Succeed("mergePersons", vars{"duplicateId": personOf(payer), "personId": stays}, "")
			close(answer)

			w.Agent().Eventually(`query($id: ID!) { debitSession(id: $id) { payer { id } } }`, vars{"id": debit}, "debitSession.payer.id", stays.String())
		})
	}
}

func TestNewsThatARestoreHasLostIsReadAgain(t *testing.T) {
	eachRestore(t, func(w town, announced bool) {
		debit, reference := w.pay(openInvoice)
		file := w.handOver(returnedDebit)
		w.awaitWrites()
		backup := w.backUp()
		rig.Must(w.t, w.bank.Charge(reference))
		rig.Must(w.t, w.MediaFinanz.SetStatus(file, claimsim.Status{Code: 10210}))
		w.debitHas(debit, "CHARGED 0.00")
		w.awaitFeeds(file)
		w.restore(backup, announced)

		w.debitHas(debit, "CHARGED 0.00")
		w.owes(defaulter, "59.10", "MICROPAYMENT RETURNED 59.10")
	})
}
