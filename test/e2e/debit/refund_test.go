//go:build unix

package debit_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func refunding(id, amount string) vars {
	return vars{"debitSessionId": id, "amount": rig.Euros(amount), "reason": "Kulanz März"}
}

func TestARefundIsNeverMoreThanWasReceived(t *testing.T) {
	t.Parallel()
	w := start(t, shortWriteWait)
	for id, amount := range map[string]string{chargedDebit: "49.91", returnedDebit: "0.01", openDebit: "1"} {
		rig.Equal(t, w.Agent().Refused("refundDebit", refunding(id, amount)), []string{"CONFLICT input.amount"})
	}
	w.Agent().Succeed("refundDebit", refunding(chargedDebit, "9.90"), "")
	w.wasSent(sim.OpSessionRefund, form{"sessionId": "demo10001past", "amount": "990", "payText": "Kulanz März"})
	w.await(chargedDebit, "transactions.1.kind", "REFUND")
	w.session(chargedDebit, "debt { open { amount } }").Get("debt.open.amount").Is(`"0.00"`)

	// One that waits counts, and is checked again when it is sent.
	w.StopVendor(value.Micropayment)
	queued := w.Agent().Mutate("refundDebit", refunding(chargedDebit, "40"), "")
	rig.Equal(t, w.Agent().Refused("refundDebit", refunding(chargedDebit, "0.01")), []string{"CONFLICT input.amount"})
	rig.Must(t, w.Micropayment.Test().Return("demo10001past", "Widerspruch"))
	w.StartVendor(value.Micropayment)
	w.Advance(pastTheDeadline)
	w.Agent().Await(queued, "CANCELLED")
	rig.Equal(t, w.Micropayment.Count(sim.OpSessionRefund), 1)
}

func TestARefundIsNotSentAgainOnAGuess(t *testing.T) {
	t.Parallel()
	w := start(t, shortWriteWait)
	w.Micropayment.Inject(simkit.Fault{Op: sim.OpSessionRefund, DropAnswer: true})
	w.Agent().Await(w.lose("refundDebit", refunding(chargedDebit, "5")), "SUCCEEDED")

	// The earlier refund of the same amount is not taken for this one.
	w.Micropayment.Inject(simkit.Fault{Op: sim.OpSessionRefund, Status: 502})
	w.Agent().Await(w.lose("refundDebit", refunding(chargedDebit, "5")), "NEEDS_REVIEW")
	rig.Equal(t, w.Micropayment.Ledger()[simkit.Effect{Op: sim.OpSessionRefund, Key: "demo10001past/500"}], 1)
}
