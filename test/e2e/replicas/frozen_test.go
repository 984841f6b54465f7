//go:build unix

package replicas_test

import (
	"crypto/rand"
	"syscall"
	"testing"
	"time"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const (
	// heldLock matches the lock of a person, or the global one.
	heldLock = `pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock' AND granted
		AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`
	fullIBAN = `{ person(customerNumber: "10001") { bankAccounts { iban } } }`
)

func newContact(person, address string) vars {
	return vars{"personId": person, "kind": "EMAIL", "value": address}
}

func TestAFrozenReplicaHoldsUpOnePersonForTenSeconds(t *testing.T) {
	t.Parallel()
	for name, route := range map[string]func(testing.TB, string) string{
		"directly":          func(_ testing.TB, url string) string { return url },
		"through PgBouncer": servers.PgBouncer,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			url := servers.Postgres(t)
			r := rig.Prepare(t, rig.Options{Database: url})
			// Each has a pooler of its own, since one stock pool is too small for two busy replicas.
			frozen := serve(t, withDatabase(r.Settings, route(t, url)))
			r.Settings["STADTTOR_DATABASE_URL"] = route(t, url)
			other := r.StartGateway().Agent()
			barrier, observer := connect(t, url), connect(t, url)

			observer.awaitWatchers() // Their first pass locks persons too.

			// The table's lock stops the transaction in its middle, where the replica then freezes.
			barrier.exec(`BEGIN; LOCK TABLE bank_accounts`)
			query, variables := rig.Mutation("addBankAccount", rand.Text(), vars{"personId": "per_demo10001", "bankAccount": vars{"iban": "DE89370400440532013000"}}, "")
			answered := make(chan rig.Response, 1)
			go func() {
				response, _ := frozen.agent.Try(t.Context(), query, variables)
				answered <- response
			}()
			const frozenLock = heldLock + ` AND objid = (hashtextextended('per_demo10001', 0) & 4294967295)::oid`
			servers.Until(t, "the replica has locked the person, and waits for the table", func() bool {
				return observer.count(frozenLock+` AND pid IN (SELECT pid FROM pg_locks WHERE relation = 'bank_accounts'::regclass AND NOT granted)`) == 1
			})
			frozen.Signal(syscall.SIGSTOP)
			barrier.exec(`COMMIT`)

			other.Succeed("addContact", newContact("per_demo10002", "andere@example.org"), "")
			rig.Equal(t, len(other.Query(fullIBAN, nil).Get("person.bankAccounts").List()), 1)
			rig.Equal(t, observer.count(frozenLock), 1)

			// PostgreSQL ends the frozen transaction, and nothing of it stays.
			other.Succeed("addContact", newContact("per_demo10001", "selbe@example.org"), "")
			frozen.Signal(syscall.SIGCONT)
			rig.Equal(t, (<-answered).Codes(), []string{"INTERNAL"})
			rig.Equal(t, observer.count(`bank_accounts WHERE person_id = 'per_demo10001'`), 1)
			frozen.agent.Await(frozen.agent.Query(query, variables).Get("payload"), "SUCCEEDED")
		})
	}
}

// With the global lock held in shared mode, as by any open transaction, whatever needs it for itself waits.
func TestOrdinaryWorkNeverTakesTheGlobalLock(t *testing.T) {
	t.Parallel()
	url := servers.Postgres(t)
	r := rig.Start(t, rig.Options{Database: url})
	holder, agent, customer := connect(t, url), r.Agent(), r.Customer("10002")
	holder.awaitWatchers()
	holder.exec(`SELECT pg_advisory_lock_shared(7305804385)`)

	agent.Succeed("createPerson", newPerson("Neu"), "")
	agent.Succeed("changeInstalment", vars{"contractId": "utc_demo10001", "amount": rig.Euros("99"), "validFrom": r.Today().AddDays(1)}, "")
	agent.Succeed("annotateClaim", vars{"claimId": "clm_demo10001", "annotation": "Rate"}, "")
	agent.Succeed("orderCreditReport", vars{"personId": "per_demo10001", "legitimateInterest": "CREDIT_CHECK"}, "")
	agent.Query(fullIBAN, nil)
	customer.Succeed("setParkingConsumerBlocked", vars{"consumerId": "pco_pkc_demo10002.1", "blocked": true}, "")
	debit := customer.Succeed("payInvoice", vars{"invoiceId": "pin_pkc_demo10002.4"}, "debitSession { id }").Get("debitSession.id")
	customer.Eventually(`query($id: ID!) { debitSession(id: $id) { status } }`, vars{"id": debit}, "debitSession.status", "CHARGED")

	written := r.App.Log.Position()
	r.Advance(time.Minute) // Each reader of the log is due by then.
	servers.Until(t, "the notices are made and mailed", func() bool {
		return holder.count(`log_cursors WHERE position < (SELECT MAX(position) FROM events WHERE position <= $1)`, written) == 0 && holder.count(`notices`) > 0 && len(r.Mail.Mails()) > 0
	})
}
