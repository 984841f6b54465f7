//go:build unix

package account_test

import (
	"strconv"
	"sync"
	"testing"
	"time"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestAClaimByHandDoesNotAskForWhatWasPaid(t *testing.T) {
	w := start(t)
	_, number := w.addOverdue(6000)
	rig.Must(t, w.Entervo.PayInvoicePart(number, 5500))
	rig.Equal(t, w.Agent().Refused("submitClaim", w.byHand(household, strconv.FormatInt(number, 10))), []string{"CONFLICT input.principal"})
}

func TestAClaimByHandForLessLosesNoMoney(t *testing.T) {
	w := start(t)
	input := rig.With(w.byHand(defaulter, "RE-1"), vars{"debtId": returnedDebit, "principal": rig.Euros("5.91")})
	rig.Equal(t, w.Agent().Refused("submitClaim", input), []string{"CONFLICT input.principal"})
	w.balance(defaulter).Get("open.amount").Is(`"59.10"`)
}

func TestADebtIsNotDebitedBeforeTheAccountOfItsPaidClaimIsRead(t *testing.T) {
	w := start(t, shortWriteWait)
	file := w.handOver(returnedDebit)
	w.MediaFinanz.Inject(simkit.Fault{Op: claimsim.OpGetClaimAccountingSummary, Times: simkit.Always, Status: 503})
	rig.Must(t, w.MediaFinanz.Pay(file, 5910))
	w.eventually(func() []string {
		return []string{w.debt(returnedDebit, "claim { status { phase } }").Get("claim.status.phase").String()}
	}, "PAID")
	if payload := w.Customer(defaulter).Mutate("payDebt", vars{"debtId": returnedDebit}, ""); !payload.Get("operation").IsNull() {
		var outcome rig.JSON
		servers.Until(t, "the debit has been tried", func() bool {
			attempts := w.Agent().Query(`query($id: ID!) { operation(id: $id) { steps { attempts { outcome } } } }`, vars{"id": payload.Get("operation.id")}).
				Get("operation.steps.0.attempts").List()
			if len(attempts) == 0 {
				return false
			}
			outcome = attempts[0].Get("outcome")
			return !outcome.IsNull()
		})
		outcome.Is(`"NOT_SENT"`)
	}
	rig.Equal(t, w.Micropayment.Count(debitsim.OpSessionApprove), 0)
}

func TestARestoreMakesNoCreditOfStaffsBookingAtEntervo(t *testing.T) {
	w := start(t)
	backup := w.backUp()
	debit, reference := w.pay(openInvoice)
	rig.Must(t, w.bank.Charge(reference))
	w.staffSee("65.00 MICROPAYMENT ENTERVO NO_VENDOR_CALL")
	rig.Must(t, w.Entervo.PayInvoice(4))
	w.closeFirstPayment()
	w.restore(backup, true)

	w.Agent().Eventually(`query($id: ID!) { debitSession(id: $id) { status } }`, vars{"id": debit}, "debitSession.status", "CHARGED")
	w.tasksAre("UNBOOKED_PAYMENT")
	w.decide(w.tasks().Get("0"), "DONE")
	w.owes(household, "0.00")
}

func TestARefundIsCancelledWhenTheVendorHasMadeOneMeanwhile(t *testing.T) {
	w := start(t, shortWriteWait)
	refund := vars{"debitSessionId": "dbt_demo10001past", "amount": rig.Euros("5"), "reason": "Kulanz"}
	w.duringOutage(value.Micropayment, w.Agent(), "refundDebit", refund, func() { rig.Must(t, w.bank.Refund("demo10001past", 500)) })
	w.awaitWrites()
	rig.Equal(t, w.Micropayment.Count(debitsim.OpSessionRefund), 0)
}

func TestARestoreDoesNotSendAQueuedWriteAgain(t *testing.T) {
	t.Parallel()
	for mutation, c := range map[string]struct {
		op    string
		input vars
	}{
		"refundDebit":          {debitsim.OpSessionRefund, vars{"debitSessionId": "dbt_demo10001past", "amount": rig.Euros("5"), "reason": "Kulanz"}},
		"bookDebitTransaction": {debitsim.OpTransactionCreate, vars{"debitSessionId": returnedDebit, "amount": rig.Euros("20")}},
	} {
		t.Run(mutation, func(t *testing.T) {
			w := start(t, shortWriteWait)
			var backup string
			w.duringOutage(value.Micropayment, w.Agent(), mutation, c.input, func() { backup = w.backUp() })
			w.awaitWrites()
			rig.Equal(t, w.Micropayment.Count(c.op), 1)
			w.restore(backup, false)
			w.Advance(2 * time.Minute)
			w.awaitWrites()
			rig.Equal(t, w.Micropayment.Count(c.op), 1)
		})
	}
}

func TestADebitThatIsBeingReadFollowsAMerge(t *testing.T) {
	w := start(t, "MICROPAYMENT_SWEEP=100h")
	agent := w.Agent()
	address := vars{"street": "Am Wall", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück"}
	stays := agent.Succeed("createPerson", vars{"kind": "NATURAL", "name": "Quast", "firstName": "Ida", "address": address}, "person { id }").Get("person.id").String()
	w.awaitWrites()
	asked, answer := make(chan struct{}, 1), make(chan struct{})
	w.Micropayment.Inject(simkit.Fault{Op: debitsim.OpSessionGet, Reached: asked, Hold: answer})
	go func() {
		defer close(answer)
		<-asked
		agent.Succeed("mergePersons", vars{"duplicateId": personOf(defaulter), "personId": stays}, "")
	}()
	// A write-off reads the debit, and is then refused for its empty note.
	w.Agent().Mutate("writeOffDebt", vars{"debtId": returnedDebit, "note": " "}, "")
	<-answer
	agent.Query(`query($id: ID!) { person(id: $id) { balance { open { amount } } } }`, vars{"id": stays}).Get("person.balance.open.amount").Is(`"59.10"`)
}

func TestAHandoverWaitsForAPaymentThatIsBeingBooked(t *testing.T) {
	w := start(t, shortWriteWait, "MICROPAYMENT_SWEEP=100h")
	asked, answer := make(chan struct{}, 1), make(chan struct{})
	release := sync.OnceFunc(func() { close(answer) })
	defer release()
	w.Micropayment.Inject(simkit.Fault{Op: debitsim.OpSessionGet, Reached: asked, Hold: answer})
	w.Agent().Mutate("bookDebitTransaction", vars{"debitSessionId": returnedDebit, "amount": rig.Euros("59.10")}, "")
	<-asked
	payload := w.Agent().Mutate(handOver, w.handing(returnedDebit), "")
	w.Agent().AwaitAttempt(payload, "NOT_SENT")
	release()
	w.awaitWrites()
	w.owes(defaulter, "0.00")
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpNewClaim), 0)
}

func TestAQueuedDebitIsCancelledByAPaymentThatStaffBookBehindIt(t *testing.T) {
	w := start(t, shortWriteWait)
	w.duringOutage(value.Micropayment, w.Customer(defaulter), "payDebt", vars{"debtId": returnedDebit}, func() {
		w.Agent().Mutate("bookDebitTransaction", vars{"debitSessionId": returnedDebit, "amount": rig.Euros("59.10")}, "")
	})
	w.awaitWrites()
	rig.Equal(t, w.Micropayment.Count(debitsim.OpSessionApprove), 0)
	w.owes(defaulter, "0.00")
}

func TestAHandoverWaitsForABookingInReview(t *testing.T) {
	t.Parallel()
	for name, book := range map[string]func(town) rig.JSON{
		"on the debit": func(w town) rig.JSON {
			w.Micropayment.Inject(simkit.Fault{Op: debitsim.OpTransactionCreate, Status: 500})
			return w.Agent().Mutate("bookDebitTransaction", vars{"debitSessionId": returnedDebit, "amount": rig.Euros("59.10")}, "")
		},
		"on an earlier claim": func(w town) rig.JSON {
			first := w.Agent().Mutate(handOver, w.handing(returnedDebit), "claim { id }")
			w.Agent().Await(first, "SUCCEEDED")
			w.MediaFinanz.Inject(simkit.Fault{Op: claimsim.OpBookDirectPayment, Status: 500})
			booking := w.Agent().Mutate("bookClaimPayment", vars{"claimId": first.Get("claim.id"), "amount": rig.Euros("59.10"), "paidOn": w.Today()}, "")
			w.Agent().AwaitAttempt(booking, "UNKNOWN")
			rig.Must(w.t, w.MediaFinanz.SetStatus(w.MediaFinanz.ClaimsByInvoice(returnedReference)[0].FileNumber, claimsim.Status{Code: 10212}))
			return booking
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t, shortWriteWait)
			w.Agent().AwaitAttempt(book(w), "UNKNOWN")
			w.Advance(2 * time.Minute)
			w.awaitWrites()
			claims := w.MediaFinanz.Count(claimsim.OpNewClaim)
			w.Agent().AwaitAttempt(w.Agent().Mutate(handOver, w.handing(returnedDebit), ""), "NOT_SENT")
			rig.Equal(t, w.MediaFinanz.Count(claimsim.OpNewClaim), claims)
		})
	}
}

func TestTheRestOfAPartPaidClaimIsOwedWhenMediaFinanzStopsAskingForIt(t *testing.T) {
	w := start(t)
	file := w.handOver(returnedDebit)
	rig.Must(t, w.MediaFinanz.ClearOutstanding(file))
	rig.Must(t, w.MediaFinanz.Pay(file, 2000))
	// The account can be read before the status that explains it.
	w.debitHas(returnedDebit, "REVERSED 39.10")
	w.debt(returnedDebit, "open { amount }").Get("open.amount").Is(`"39.10"`)

	rig.Must(t, w.MediaFinanz.SetStatus(file, claimsim.Status{Code: 10203}))
	w.tasksAre("COLLECTION_FAILED")
	w.owes(defaulter, "39.10", "MEDIAFINANZ CLOSED 39.10")
}

func TestAPaymentCannotQueueBehindAHandover(t *testing.T) {
	w := start(t, shortWriteWait)
	payload := w.duringOutage(value.MediaFinanz, w.Agent(), handOver, w.handing(returnedDebit), func() {
		payment := vars{"claimId": w.debt(returnedDebit, "claim { id }").Get("claim.id"), "amount": rig.Euros("59.10"), "paidOn": w.Today()}
		rig.Equal(t, w.Agent().Refused("bookClaimPayment", payment), []string{"CONFLICT input.claimId"})
		w.Agent().Mutate("bookDebitTransaction", vars{"debitSessionId": returnedDebit, "amount": rig.Euros("59.10")}, "")
	})
	w.Agent().Await(payload, "CANCELLED")
	w.owes(defaulter, "0.00")
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpNewClaim), 0)
}
