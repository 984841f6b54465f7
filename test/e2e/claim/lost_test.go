//go:build unix

package claim_test

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
)

var (
	lostAnswer  = simkit.Fault{Op: sim.OpNewClaim, DropAnswer: true}
	lostRequest = simkit.Fault{Op: sim.OpNewClaim, DropRequest: true}
)

func TestALostAnswerIsFoundAcrossARestart(t *testing.T) {
	o := start(t, rig.Options{})
	lost := o.loseAndStay(lostAnswer, "submitClaim", rig.With(o.debt("RE-1"), vars{"returnDebitFees": rig.Euros("3")}))
	o.drain()
	o.Restart()
	o.Advance(time.Minute)

	o.agent.Await(lost, "SUCCEEDED")
	o.claim(lost.Get("claim.id"), `fileNumber status { code }`).Is(`{"fileNumber": "70000000002", "status": {"code": 10201}}`)
	o.unlinked().Is(`[]`)
	rig.Equal(t, o.vendor.Count(sim.OpNewClaim), 1)
}

func TestAClaimWorksByItsInvoiceNumberUntilTheFeedNamesItsFile(t *testing.T) {
	o := start(t, rig.Options{})
	o.vendor.Inject(simkit.Fault{Op: sim.OpGetClaimStatusChanges, Times: simkit.Always, Answer: statusBatch("")})
	// A read from before the fault could still name the file.
	o.awaitReads(sim.OpGetClaimStatusChanges, 1)
	lost := o.lose(lostAnswer, "submitClaim", o.debt("RE-1"))
	id := lost.Get("claim.id")
	o.agent.Await(lost, "SUCCEEDED")

	o.agent.Succeed("bookClaimPayment", o.payment(id, "23"), `claim { fileNumber account { outstanding { amount } } }`).Get("claim").
		Is(`{"fileNumber": null, "account": {"outstanding": {"amount": "100.00"}}}`)
	rig.Equal(t, o.sent(sim.OpBookDirectPayment, "claimIdentifier"), map[string]string{"invoice": "RE-1"})

	o.vendor.ClearFaults()
	o.until(id, "fileNumber", "70000000002")
	o.until(id, "status.code", "10245")
	o.unlinked().Is(`[]`)
}

func TestTheFeedCanBeAheadOfTheAnswer(t *testing.T) {
	o := start(t, rig.Options{})
	handled, hold := make(chan struct{}, 1), make(chan struct{})
	o.vendor.Inject(simkit.Fault{Op: sim.OpNewClaim, Handled: handled, HoldAnswer: hold})
	submitted := o.agent.Mutate("submitClaim", o.debt("RE-1"), `claim { id }`)
	<-handled
	o.setStatus("70000000002", 10206)
	rig.Must(o.t, o.vendor.Pay("70000000002", 2300))
	o.drain()
	rig.Equal(t, o.agent.Refused("linkClaim", vars{"personId": company, "fileNumber": "70000000002"}), []string{"CONFLICT input.fileNumber"})
	close(hold)

	o.agent.Await(submitted, "SUCCEEDED")
	o.claim(submitted.Get("claim.id"), `status { phase }`).Is(`{"status": {"phase": "PAYMENT_AGREED"}}`)
	o.drain()
	o.agent.Query(`{ claimTotals(groupBy: PHASE, filter: {invoiceNumber: "RE-1"}) { paid { amount } } }`, nil).Get("claimTotals.0.paid.amount").Is(`"23.00"`)
	o.unlinked().Is(`[]`)
}

func TestTheFeedEndsTheReviewOfAClaimThatArrivedLate(t *testing.T) {
	o := start(t, rig.Options{})
	lost := o.lose(lostRequest, "submitClaim", o.debt("RE-1"))
	o.agent.Await(lost, "NEEDS_REVIEW")
	message := o.agent.Mutate("sendClaimMessage", vars{"claimId": lost.Get("claim.id"), "text": "Eilt"}, "")

	file := o.foreign(sim.Claim{InvoiceNumber: "RE-1", Principal: 12050, OverdueFees: 250})
	o.setStatus(file, 10202)

	o.agent.Await(lost, "SUCCEEDED")
	o.agent.Await(message, "SUCCEEDED")
	o.claim(lost.Get("claim.id"), `status { phase }`).Is(`{"status": {"phase": "IN_PROGRESS"}}`)
	rig.Equal(t, []int{o.vendor.Count(sim.OpNewClaim), o.vendor.Applied(sim.OpSendMessage, file+"|Eilt")}, []int{1, 1})
}

func TestAForeignClaimIsNotTakenForOurs(t *testing.T) {
	t.Parallel()
	same := sim.Claim{InvoiceNumber: "RE-1", Principal: 12300}
	older := same
	older.History = []sim.HistoryEntry{{Time: time.Now().Add(-time.Hour), Subject: "neu übergeben"}}
	for name, theirs := range map[string][]sim.Claim{
		"another amount":     {{InvoiceNumber: "RE-1", Principal: 999}},
		"older than ours":    {older},
		"one of two of them": {same, same},
	} {
		t.Run(name, func(t *testing.T) {
			o := start(t, rig.Options{})
			lost := o.loseAndStay(lostRequest, "submitClaim", o.debt("RE-1"))
			for _, claim := range theirs {
				o.setStatus(o.foreign(claim), 10206)
			}
			o.drain()
			o.Advance(time.Minute)

			o.agent.Await(lost, "NEEDS_REVIEW")
			o.claim(lost.Get("claim.id"), `fileNumber status { phase } account { total { amount } }`).
				Is(`{"fileNumber": null, "status": {"phase": "SUBMITTING"}, "account": null}`)
			rig.Equal(t, len(o.unlinked().List()), len(theirs))
		})
	}
}

func TestAReviewIsSettledWithTheFileNumber(t *testing.T) {
	o := start(t, rig.Options{})
	lost := o.lose(lostRequest, "submitClaim", o.debt("RE-1"))
	o.agent.Await(lost, "NEEDS_REVIEW")
	other, ours := o.foreign(sim.Claim{InvoiceNumber: "RE-9"}), o.foreign(sim.Claim{InvoiceNumber: "RE-1", Principal: 999})
	o.setStatus(other, 10202)
	o.drain()

	decision := vars{"operationId": lost.Get("operation.id"), "resolution": "APPLIED"}
	for key, want := range map[string]string{"": "REQUIRED", demoFile: "CONFLICT", other: "INVALID"} {
		rig.Equal(t, o.Admin().Refused("settleOperation", rig.With(decision, vars{"vendorKey": key})), []string{want + " input.vendorKey"})
	}
	o.Admin().Mutate("settleOperation", rig.With(decision, vars{"vendorKey": ours}), "").Get("operation.status").Is(`"SUCCEEDED"`)
	o.until(lost.Get("claim.id"), "status.code", "10202")
	rig.Equal(t, o.claim(lost.Get("claim.id"), `fileNumber`).Get("fileNumber").String(), ours)
}

func TestADirectPaymentWithoutAnAnswerNeedsReview(t *testing.T) {
	o := start(t, rig.Options{})
	lost := o.lose(simkit.Fault{Op: sim.OpBookDirectPayment, DropAnswer: true}, "bookClaimPayment", o.payment(demoClaim, "17.40"))
	o.agent.Await(lost, "NEEDS_REVIEW")
	o.until(demoClaim, "account.outstanding.amount", "200.00")
	rig.Equal(t, o.vendor.Count(sim.OpBookDirectPayment), 1)
}

func TestOtherWritesSettleThemselves(t *testing.T) {
	t.Parallel()
	for _, write := range []struct {
		mutation, function, key string
		input                   vars
		// afterLostAnswer is how often the vendor has applied it in the end.
		afterLostAnswer int
	}{
		{"closeClaim", sim.OpCloseClaim, demoFile, nil, 1},
		{"observeClaim", sim.OpEnableLongTermObservation, demoFile, nil, 1},
		{"sendClaimMessage", sim.OpSendMessage, demoFile + "|Eilt", vars{"text": "Eilt"}, 1},
		{"annotateClaim", sim.OpUpdateAnnotation, demoFile + "|aktiv", vars{"annotation": "aktiv"}, 2},
	} {
		t.Run(write.mutation, func(t *testing.T) {
			t.Parallel()
			for name, fault := range map[string]simkit.Fault{"answer": {DropAnswer: true}, "request": {DropRequest: true}} {
				t.Run(name, func(t *testing.T) {
					o := start(t, rig.Options{})
					o.setStatus(demoFile, 10223)
					fault.Op = write.function
					o.agent.Await(o.lose(fault, write.mutation, rig.With(vars{"claimId": demoClaim}, write.input)), "SUCCEEDED")
					rig.Equal(t, o.vendor.Applied(write.function, write.key), map[string]int{"answer": write.afterLostAnswer, "request": 1}[name])
				})
			}
		})
	}
}

func TestAnEarlierMessageDoesNotPassForItsLostTwin(t *testing.T) {
	o := start(t, rig.Options{})
	message := vars{"claimId": demoClaim, "text": "Eilt"}
	o.agent.Succeed("sendClaimMessage", message, "")
	o.agent.Await(o.lose(simkit.Fault{Op: sim.OpSendMessage, DropRequest: true}, "sendClaimMessage", message), "SUCCEEDED")
	rig.Equal(t, o.vendor.Applied(sim.OpSendMessage, demoFile+"|Eilt"), 2)
}
