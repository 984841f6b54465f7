//go:build unix

package debit_test

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestANewNameAndEmailAddressReachMicropayment(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.Agent().Succeed("updatePerson", vars{"personId": personOf(household), "name": "Neumann"}, "")
	contact := w.person(household, "contacts { id }").Get("contacts.0.id")
	w.Agent().Succeed("updateContact", vars{"contactId": contact, "value": "neu@example.org"}, "")
	theirs, _ := w.Micropayment.Test().Customer("kunde" + household)
	rig.Equal(t, []string{theirs.Address.Surname, theirs.Email}, []string{"Neumann", "neu@example.org"})

	w.Agent().Succeed("removeContact", vars{"contactId": contact}, "")
	theirs, _ = w.Micropayment.Test().Customer("kunde" + household)
	rig.Equal(t, theirs.Email, "")
}

func TestOnlyACustomersDebitCarriesTheirAddress(t *testing.T) {
	t.Parallel()
	w := start(t)
	id := w.Customer(defaulter).Succeed("createDebitSession", newDebit(defaulter, "5"), "debitSession { id }").Get("debitSession.id").String()
	rig.Equal(t, w.theirs(id).IP, "127.0.0.1")
	rig.Equal(t, w.theirs(w.create(household, "5")).IP, "")
}

func TestANotificationForAnUnknownDebitIsATaskUntilItIsBroughtIn(t *testing.T) {
	t.Parallel()
	w := start(t)
	const tasks = `{ tasks(filter: {kind: [UNKNOWN_DEBIT]}) { totalCount nodes { text person { customerNumber } } } }`
	rig.Must(t, w.Micropayment.Test().AddSession(sim.Session{ID: "foreign", CustomerID: "kunde" + defaulter, Status: sim.StatusCharged, Amount: 1000}))
	rig.Must(t, w.Micropayment.Test().Return("foreign", "Widerspruch"))
	task := w.Agent().Eventually(tasks, nil, "tasks.totalCount", "1").Get("tasks.nodes.0")
	rig.Contains(t, task.Get("text").String(), "foreign", "10.00 EUR", "REVERSED")
	task.Get("person.customerNumber").Is(`"10003"`)

	w.Agent().Succeed("syncDebitCustomer", vars{"personId": personOf(defaulter)}, "")
	w.Agent().Eventually(tasks, nil, "tasks.totalCount", "0")
}

func TestALapsedMandateIsNotDebited(t *testing.T) {
	t.Parallel()
	w := start(t, shortWriteWait)
	w.Agent().Succeed("recordMandate", vars{"bankAccountId": accountOf(defaulter), "mandate": vars{"reference": "ALT-1", "signedOn": "2015-01-02"}}, "")
	rig.Equal(t, w.Agent().Refused("createDebitSession", newDebit(defaulter, "5")), []string{"CONFLICT input.bankAccountId"})

	// This one lapses while its debit awaits approval.
	signed := w.Today().AddDays(-3*365 + 5)
	w.Agent().Succeed("recordMandate", vars{"bankAccountId": accountOf(defaulter), "mandate": vars{"reference": "ALT-2", "signedOn": signed}}, "")
	id := w.create(defaulter, "5")
	w.Advance(10 * day)
	rig.Equal(t, w.Agent().Refused("approveDebitSession", approval(id, "5")), []string{"CONFLICT input.debitSessionId"})
}

func TestACollectedDebitIsAskedAboutOnlyAFewTimes(t *testing.T) {
	t.Parallel()
	w := start(t, setting("MICROPAYMENT_SWEEP", "1h"))
	id := w.create(defaulter, "5")
	w.Agent().Succeed("approveDebitSession", approval(id, "5"), "")
	w.Advance(chargeAfter)
	w.await(id, "status", "CHARGED")
	checks := 0
	for ; ; checks++ {
		var next *time.Time
		due := func() bool {
			next = nil
			rig.Must(t, w.App.DB.Read(t.Context()).Each(`SELECT check_at FROM debit_sessions WHERE id = ?`, []any{id}, func(scan db.Scan) error { return scan(&next) }))
			return next == nil || next.After(w.Now())
		}
		if servers.Until(t, "the debit has been checked", due); next == nil {
			break
		}
		w.Advance(next.Sub(w.Now()) + time.Second)
	}
	rig.Equal(t, checks, 10)
}
