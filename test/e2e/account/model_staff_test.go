//go:build unix

package account_test

import (
	"slices"
	"strings"

	"github.com/stadttor/stadttor/test/rig"
)

// paymentsOf returns an invoice's unbooked payments, oldest first.
func (m *model) paymentsOf(b *books) []rig.JSON {
	list := m.Agent().Query(`{ unbookedPayments(first: 200) { nodes { id amount { amount } missingAt receivedBy reason
		debt { id invoice { id } claim { id } debitSession { id } } } } }`, nil).Get("unbookedPayments.nodes").List()
	return slices.DeleteFunc(list, func(p rig.JSON) bool { return p.Get("debt.invoice.id").String() != b.id })
}

// currentPayments is paymentsOf without its lag of one poll behind the vendors.
func (m *model) currentPayments(b *books) []rig.JSON {
	// This request reads all vendors, and is then refused for its blank note.
	m.Agent().Refused("writeOffDebt", vars{"debtId": b.id, "note": " "})
	m.awaitWrites()
	return m.paymentsOf(b)
}

// succeeds sends an agent's request, and reports whether it reached its vendor.
func (m *model) succeeds(mutation string, input vars) bool {
	id := m.Agent().Mutate(mutation, input, "").Get("operation.id")
	if m.awaitWrites(); id.IsNull() {
		return false
	}
	return m.Agent().Query(`query($id: ID!) { operation(id: $id) { status } }`, vars{"id": id}).Get("operation.status").String() == "SUCCEEDED"
}

// workTask has an honest clerk do what an unbooked payment asks for. The clerk closes each
// task right after booking, so any other money that a vendor shows is the customer's.
func (m *model) workTask(b *books) {
	listed := m.currentPayments(b)
	if len(listed) == 0 {
		return
	}
	p := listed[0]
	amount := rig.Euros(p.Get("amount.amount").String())
	var done bool
	for _, task := range m.tasks().List() {
		if !m.restored && task.Get("subject.id").String() == p.Get("debt.id").String() && strings.Contains(task.Get("text").String(), "If that is your booking") {
			m.Agent().Mutate("decideTasks", vars{"taskIds": []rig.JSON{task.Get("id")}, "decision": "DECLINE"}, "")
			return
		}
	}
	switch reason, missingAt := p.Get("reason").String(), p.Get("missingAt").String(); {
	case m.restored:
		// The clerk's own earlier work may have been lost, and the task is what explains that.
	case reason == "OVERPAID" || reason == "COLLECTION_ENDED":
		done = true
	case reason == "NO_VENDOR_CALL":
		if open := m.openAtEntervo(b); euros(open) == p.Get("amount.amount").String() {
			rig.Must(m.t, m.Entervo.PayInvoice(b.number))
			b.echoedAtEntervo, done = b.echoedAtEntervo+open, true
		}
	case reason != "ORIGIN_UNKNOWN" || p.Get("receivedBy").String() != "ENTERVO":
	case missingAt == "MEDIAFINANZ":
		done = m.succeeds("bookClaimPayment", vars{"claimId": p.Get("debt.claim.id"), "amount": amount, "paidOn": m.Today()})
	case missingAt == "MICROPAYMENT" && len(m.sessions(b)) == 1:
		done = m.succeeds("bookDebitTransaction", vars{"debitSessionId": p.Get("debt.debitSession.id"), "amount": amount})
	}
	if done {
		m.Agent().Mutate("closeUnbookedPayment", vars{"paymentId": p.Get("id")}, "")
	}
}
