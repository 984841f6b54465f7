//go:build unix

package account_test

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func releasedDatabase(t *testing.T) string {
	rows, err := os.ReadFile("testdata/released.sql")
	rig.Must(t, err)
	return servers.ReleasedDatabase(t, string(rows))
}

func TestTheLedgerIsDerivedFromWhatTheReleaseStored(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{Settings: map[string]string{"ACCOUNT_POLL": "200ms"}})
	r.Settings["STADTTOR_DATABASE_URL"] = releasedDatabase(t)
	// The simulators do not have these debits and claims.
	for _, vendor := range []value.Vendor{value.Entervo, value.Micropayment, value.MediaFinanz} {
		r.StopVendor(vendor)
	}
	r.Gateway = r.StartGateway()
	w := town{Rig: r, t: t}
	stored := func() (all []string) {
		rig.Must(t, r.App.DB.Read(t.Context()).Each(`SELECT customer_number, stage, open_amount,
			(SELECT CAST(COALESCE(SUM(amount), 0) AS BIGINT) FROM ledger_entries WHERE debt_id = debts.id)
			FROM debts JOIN persons ON persons.id = person_id ORDER BY customer_number, open_amount`, nil, func(scan db.Scan) error {
			var number, stage string
			var open, sum int64
			err := scan(&number, &stage, &open, &sum)
			rig.Equal(t, open, sum)
			all = append(all, fmt.Sprint(number, " ", stage, " ", euros(open)))
			return err
		}))
		return all
	}
	// Each is what the release showed, unless a comment says otherwise.
	want := []string{
		"10001 IN_COLLECTION 217.40",
		"10002 PAID 0.00",
		"10003 CREDIT -59.10", // The customer's own debit was credited nowhere.
		"10003 RETURNED 59.10",
		"10004 RETURNED 58.00",
		"10005 PAID 0.00",
		"10007 IN_COLLECTION 49.50",
		"10010 RETURNED 68.00", // It vanished when its claim was withdrawn.
		"10011 RETURNED 83.90",
		"10013 RETURNED 68.00",
		"10013 IN_COLLECTION 263.44",
		"10016 BEING_DEBITED 65.00",
		"10019 PAID 0.00", // It stayed in collection after it was paid at Micropayment.
		"10027 PAID 0.00",
	}
	w.eventually(stored, want...)
	w.eventually(func() []string { return slices.Sorted(slices.Values(lines(w.tasks(), "kind"))) }, "UNASSIGNED_CREDIT", "UNBOOKED_PAYMENT")
	w.debt("dbt_demo10011past", "dispute { note }").Is(`{"dispute": {"note": "Schranke defekt"}}`)

	// Only the two bookings that the release left out are new.
	queued := w.Agent().Query(`{ operations(filter: {status: [QUEUED, RUNNING]}) { totalCount } }`, nil)
	queued.Get("operations.totalCount").Is(`2`)
}
