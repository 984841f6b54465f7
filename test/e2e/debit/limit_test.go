//go:build unix

package debit_test

import (
	"testing"

	"github.com/stadttor/stadttor/test/rig"
)

func TestACustomersOwnDebitsAreCappedIn30Days(t *testing.T) {
	t.Parallel()
	w := start(t)
	pay := func(amount string) {
		id := w.Customer(defaulter).Succeed("createDebitSession", newDebit(defaulter, amount), "debitSession { id }").Get("debitSession.id").String()
		w.Customer(defaulter).Succeed("approveDebitSession", approval(id, amount), "")
	}
	refused := func(amount, left string) {
		t.Helper()
		payload := w.Customer(defaulter).Mutate("createDebitSession", newDebit(defaulter, amount), "")
		rig.Equal(t, rig.Complaints(payload.Get("userErrors")), []string{"INVALID input.amount"})
		rig.Contains(t, payload.Get("userErrors.0.message").String(), "1000.00 EUR in 30 days, of which "+left+" EUR is left")
	}
	refused("99999", "1000.00")
	pay("600")
	refused("400.01", "400.00")

	// Staff are not bound, and their debits do not count.
	w.Agent().Succeed("approveDebitSession", approval(w.create(defaulter, "5000"), "5000"), "")
	w.Customer(defaulter).Succeed("createDebitSession", newDebit(defaulter, "400"), "")
	w.Advance(29 * day)
	refused("0.01", "0.00")

	// The debit that awaits approval still counts.
	w.Advance(2 * day)
	refused("600.01", "600.00")
	pay("600")
}
