//go:build unix

package debit_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func (w town) awaitSessions(number string, count int) {
	w.t.Helper()
	w.Agent().Eventually(personQuery("debitSessions { totalCount }"), vars{"number": number}, "person.debitSessions.totalCount", fmt.Sprint(count))
}

func TestALinkedCustomersSessionsAreBroughtIn(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		generation func(map[string]string)
		list       form
	}{
		"sepa":    {setting("MICROPAYMENT_GENERATION", "sepa"), form{"customerId": "old7", "count": "100"}},
		"classic": {classic, form{"customerId": "old7"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t, test.generation)
			vendor := w.Micropayment.Test()
			rig.Must(t, errors.Join(
				vendor.AddCustomer(sim.Customer{ID: "old7", Account: sim.BankAccount{IBAN: ibanOf("4200003"), Holder: "Weiß"}}),
				vendor.AddSession(sim.Session{ID: "a", CustomerID: "old7", Status: sim.StatusReversed, Amount: 1000, Created: w.Now().Add(-40 * day)}),
				vendor.AddSession(sim.Session{ID: "b", CustomerID: "old7", Amount: 2000}),
			))
			w.StopVendor(value.Micropayment)
			rig.Must(t, w.App.Log.Update(t.Context(), func(tx *event.Tx) error {
				link := person.Link{Vendor: value.Micropayment, Key: "old7", PersonID: value.ID(personOf(newcomer))}
				_, err := person.AddLink(tx, link)
				return errors.Join(err, debit.Linked(tx, link))
			}))
			w.Restart()
			w.StartVendor(value.Micropayment)
			w.Advance(time.Minute)

			w.awaitSessions(newcomer, 2)
			w.wasSent(sim.OpSessionList, test.list)
			sessions := w.person(newcomer, "debitSessions { nodes { id reference status open { amount } } }").Get("debitSessions.nodes")
			rig.Equal(t, sessions.Strings("reference"), []string{"b", "a"})
			rig.Equal(t, sessions.Strings("open.amount"), []string{"20.00", "13.00"})
			// Its mandate is not known here.
			rig.Equal(t, w.Agent().Refused("approveDebitSession", approval(sessions.Get("0.id").String(), "20")), []string{"CONFLICT input.debitSessionId"})

			rig.Must(t, vendor.Repay("a", 0))
			w.await(sessions.Get("1.id").String(), "status", "REPAID")
			w.nothingChanged()
		})
	}
}

func TestSyncBringsInOnlyWhatIsNewFromEveryPage(t *testing.T) {
	t.Parallel()
	w := start(t)
	const known, added = 2, 100
	for i := range added {
		rig.Must(t, w.Micropayment.Test().AddSession(sim.Session{ID: fmt.Sprint("s", i), CustomerID: "kunde10001", Status: sim.StatusExpired}))
	}
	w.Agent().Succeed("syncDebitCustomer", vars{"personId": personOf(company)}, "")
	w.wasSent(sim.OpContactDataSet, form{"customerId": "kunde10001", "email": "kunde10001@example.org"})
	w.awaitSessions(company, known+added)
	w.wasSent(sim.OpSessionList, form{"customerId": "kunde10001", "from": "100", "count": "100"})
}
