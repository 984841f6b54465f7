//go:build unix

package notice_test

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// slowBank leaves it to the test to collect a debit.
var slowBank = rig.Options{Pace: 1000 * 24 * time.Hour}

// approveDebit approves the first customer's seeded debit of 84.50.
func (w town) approveDebit() rig.JSON {
	w.t.Helper()
	return w.Customer(number).Succeed("approveDebitSession", vars{"debitSessionId": "dbt_demo10001open", "expectedAmount": rig.Euros("84.50")},
		"debitSession { id reference advanceNotice { mandateReference creditorId dueOn } }").Get("debitSession")
}

func (w town) awaitDebit(session rig.JSON, status string) {
	w.t.Helper()
	w.Agent().Eventually(`query($id: ID!) { node(id: $id) { ... on DebitSession { status } } }`, vars{"id": session.Get("id")}, "node.status", status)
}

func TestADebitIsAnnouncedOnceAndItsReturnToldOnce(t *testing.T) {
	w := start(t, slowBank)
	session := w.approveDebit()
	due, err := value.ParseDate(session.Get("advanceNotice.dueOn").String())
	rig.Must(t, err)
	if due.Before(w.Today()) {
		due = w.Today()
	}
	rig.Contains(t, w.onlyMail().Body, "84,50 EUR am oder kurz nach dem "+due.Start(value.Berlin).Format("02.01.2006"),
		"Mandatsreferenz: "+session.Get("advanceNotice.mandateReference").String(), "Gläubiger-Identifikationsnummer: DE98ZZZ09999999999")

	bank, reference := w.Micropayment.Test(), session.Get("reference").String()
	rig.Must(t, bank.Charge(reference))
	rig.Must(t, bank.Return(reference, "Konto nicht gedeckt"))
	w.awaitDebit(session, "REVERSED")
	w.noticed()
	w.Agent().Succeed("bookDebitTransaction", vars{"debitSessionId": session.Get("id"), "amount": rig.Euros("5")}, "")
	mails := w.mailed()
	rig.Equal(t, len(mails), 2)
	rig.Contains(t, mails[1].Body, "über 84,50 EUR zurückgegeben", "Konto nicht gedeckt", "Gebühr für die Rücklastschrift: 3,00 EUR")
}

func TestAnOldReturnIsNoNews(t *testing.T) {
	w := start(t, slowBank)
	w.Agent().Succeed("bookDebitTransaction", vars{"debitSessionId": "dbt_demo10003past", "amount": rig.Euros("5")}, "")
	rig.Equal(t, len(w.mailed()), 0)
}
