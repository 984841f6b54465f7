//go:build unix

package account_test

import (
	"testing"
	"time"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
)

// backUpInPlace is backUp for a copy that keeps the database's identity, as a SQLite file does that is put back at its path.
func (w town) backUpInPlace() (url string) {
	w.t.Helper()
	ctx := w.t.Context()
	url = w.backUp()
	original, err := w.App.DB.Identity(w.App.DB.Read(ctx))
	rig.Must(w.t, err)
	database, err := db.Open(ctx, url, w.Now)
	rig.Must(w.t, err)
	defer database.Close()
	identity, err := database.Identity(database.Read(ctx))
	rig.Must(w.t, err)
	rig.Must(w.t, database.UpdateUnlocked(ctx, func(tx *db.Tx) error {
		return tx.Exec(`UPDATE facts SET value = REPLACE(value, ?, ?)`, original, identity)
	}))
	return url
}

// stillRecovering waits until the recovery has ended for all but these persons.
func (w town) stillRecovering(persons ...string) {
	w.t.Helper()
	w.eventually(func() []string {
		left, err := db.Values[string](w.App.DB.Read(w.t.Context()), `SELECT person_id FROM ledger_recoveries ORDER BY person_id`)
		rig.Must(w.t, err)
		return left
	}, persons...)
}

// stallARecovery goes through an unannounced restore whose recovery cannot end for the company. Staff close its task.
func (w town) stallARecovery() {
	w.t.Helper()
	backup := w.backUp()
	w.payDebt(defaulter, returnedDebit)
	w.Shutdown()
	w.failForTheCompany()
	w.restore(backup, false)
	w.tasksAre("RESTORE_NOTICED")
	w.stillRecovering(personOf(company))
	w.decide(w.tasks().Get("0"), "DONE")
}

func TestASecondRestoreIsRecoveredWhileTheFirstIsUnfinished(t *testing.T) {
	t.Parallel()
	for name, backUp := range map[string]func(town) string{"elsewhere": town.backUp, "in place": town.backUpInPlace} {
		t.Run(name, func(t *testing.T) {
			w := start(t)
			inCollection, _ := w.addOverdue(1000)
			w.stallARecovery()
			backup := backUp(w)
			w.MediaFinanz.ClearFaults()
			w.pay(openInvoice)
			// With such fees, only a recovery takes the claim for this invoice's.
			handing := rig.With(w.handing(inCollection), vars{"reminderFees": rig.Euros("90")})
			w.awaitFeeds(w.Agent().Succeed(handOver, handing, "claim { fileNumber }").Get("claim.fileNumber").String())
			w.Shutdown()
			w.failForTheCompany()
			w.restore(backup, false)

			debits := w.Micropayment.Count(debitsim.OpSessionCreate)
			w.Customer(household).Mutate("payInvoice", vars{"invoiceId": inCollection}, "")
			w.awaitWrites()
			rig.Equal(t, w.Micropayment.Count(debitsim.OpSessionCreate), debits)
			w.tasksInAnyOrder(restoreTasks(false)...)
		})
	}
}

func TestASecondRestoreIsNoticedByAPersonWhoIsStillRecovering(t *testing.T) {
	w := start(t)
	w.stallARecovery()
	backup := w.backUp()
	w.MediaFinanz.ClearFaults()
	w.Customer(company).Succeed("payInvoice", vars{"invoiceId": companyInvoice}, "")
	w.Shutdown()
	w.failForTheCompany()
	w.restore(backup, false)
	w.Advance(time.Minute)
	w.tasksAre("RESTORE_NOTICED")
}

func TestAHandoverAsksForLostDebits(t *testing.T) {
	w := start(t)
	invoice, _ := w.addOverdue(1000)
	backup := w.backUpInPlace()
	w.pay(invoice)
	w.restore(backup, false)

	payload := w.Agent().Mutate(handOver, w.handing(invoice), "")
	w.awaitWrites()
	rig.Equal(t, w.MediaFinanz.Count(claimsim.OpNewClaim), 0)
	w.Agent().Await(payload, "CANCELLED")
	w.tasksAre("RESTORE_NOTICED")
}
