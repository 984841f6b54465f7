//go:build unix

package account_test

import (
	"log/slog"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

var discard = slog.New(slog.DiscardHandler)

const ledgerTasks = `[UNBOOKED_PAYMENT, UNASSIGNED_CREDIT, DEBT_DISAGREEMENT, UNLINKED_CLAIM, COLLECTION_FAILED, REFUND_RETURNED, RESTORE_NOTICED]`

func (w town) tasks() rig.JSON {
	w.t.Helper()
	return w.Agent().Query(`{ tasks(first: 200, filter: {kind: `+ledgerTasks+`}) { nodes { id kind text subject { id } } } }`, nil).Get("tasks.nodes")
}

// tasksAre waits until the ledger's open tasks are of these kinds, oldest first.
func (w town) tasksAre(kinds ...string) {
	w.t.Helper()
	w.eventually(func() []string { return lines(w.tasks(), "kind") }, kinds...)
}

// tasksInAnyOrder is tasksAre for tasks that open in one transaction. The kinds must be sorted.
func (w town) tasksInAnyOrder(kinds ...string) {
	w.t.Helper()
	w.eventually(func() []string { return slices.Sorted(slices.Values(lines(w.tasks(), "kind"))) }, kinds...)
}

func (w town) decide(task rig.JSON, decision string) {
	w.t.Helper()
	w.Agent().Succeed("decideTasks", vars{"taskIds": []rig.JSON{task.Get("id")}, "decision": decision}, "")
}

// debt reads the debt of an invoice, a debit or a claim.
func (w town) debt(id, selection string) rig.JSON {
	w.t.Helper()
	return w.Agent().Query(`query($id: ID!) { node(id: $id) { ... on ParkingInvoice { debt { ...d } } ... on DebitSession { debt { ...d } }
		... on Claim { debt { ...d } } } } fragment d on Debt { `+selection+` }`, vars{"id": id}).Get("node.debt")
}

// entriesAre waits until a debt has these entries, such as "CHARGE 65.00".
func (w town) entriesAre(id string, entries ...string) {
	w.t.Helper()
	w.eventually(func() []string {
		return lines(w.debt(id, "entries { kind amount { amount } }").Get("entries"), "kind", "amount.amount")
	}, entries...)
}

// debitHas waits until a debit has a status and an open amount, such as "REPAID 0.00".
func (w town) debitHas(id, want string) {
	w.t.Helper()
	w.eventually(func() []string {
		session := w.Agent().Query(`query($id: ID!) { debitSession(id: $id) { status open { amount } } }`, vars{"id": id}).Get("debitSession")
		return []string{session.Get("status").String() + " " + session.Get("open.amount").String()}
	}, want)
}

// toldDirectly waits until mediaFinanz has been told of so many euros in all.
func (w town) toldDirectly(file, amount string) {
	w.t.Helper()
	w.eventually(func() []string { return []string{w.file(file).PaidDirectly.String()} }, amount)
}

// payDebt has a customer pay a debt, and returns the debit.
func (w town) payDebt(number, debt string) (id, reference string) {
	w.t.Helper()
	session := w.Customer(number).Succeed("payDebt", vars{"debtId": debt}, "debitSession { id reference }").Get("debitSession")
	return session.Get("id").String(), session.Get("reference").String()
}

// duringOutage sends a mutation while a vendor is down, lets something happen, and brings the vendor back.
func (w town) duringOutage(vendor value.Vendor, client *rig.Client, mutation string, input vars, meanwhile func()) rig.JSON {
	w.t.Helper()
	w.StopVendor(vendor)
	payload := client.Mutate(mutation, input, "")
	meanwhile()
	w.StartVendor(vendor)
	w.Advance(2 * time.Minute)
	return payload
}

// awaitWrites moves the clock past back-offs and lost answers until no write is under way.
func (w town) awaitWrites() {
	w.eventually(func() []string {
		waiting := w.Agent().Query(`{ operations(filter: {status: [QUEUED, RUNNING]}) { nodes { kind status } } }`, nil).Get("operations.nodes")
		if len(waiting.List()) > 0 {
			w.Advance(250 * time.Millisecond)
		}
		return lines(waiting, "kind")
	})
}

// backUp returns the URL of a copy of the database, which carries no mark of being one.
func (w town) backUp() (url string) {
	w.t.Helper()
	w.Shutdown()
	defer w.Restart()
	if url = w.Settings["STADTTOR_DATABASE_URL"]; db.IsPostgres(url) {
		return servers.CopyPostgres(w.t, url)
	}
	database, err := db.Open(w.t.Context(), url, w.Now)
	rig.Must(w.t, err)
	defer database.Close()
	url = filepath.Join(w.t.TempDir(), "copy.db")
	rig.Must(w.t, database.CopyTo(w.t.Context(), url, func(*db.Tx) error { return nil }))
	return url
}

// restore serves from a copy, with or without `stadttor recover`.
func (w town) restore(url string, announced bool) {
	w.t.Helper()
	w.Shutdown()
	if w.Settings["STADTTOR_DATABASE_URL"] = url; announced {
		settings, err := config.Parse(w.Settings)
		rig.Must(w.t, err)
		_, err = app.Recover(w.t.Context(), settings, discard)
		rig.Must(w.t, err)
	}
	w.Restart()
}

// eachRestore runs a test for a restore that the operator announces, and for one that they do not.
func eachRestore(t *testing.T, test func(w town, announced bool)) {
	t.Parallel()
	for name, announced := range map[string]bool{"announced": true, "unannounced": false} {
		t.Run(name, func(t *testing.T) { test(start(t), announced) })
	}
}
