package report

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event/eventtest"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestEachAgeFallsInOneBandByBerlinsDays(t *testing.T) {
	log, today := eventtest.Open(t), value.Date{Year: 2026, Month: 4, Day: 15}
	for age, want := range map[int]DebtAgeBand{
		0: "DAYS_0_TO_30", 30: "DAYS_0_TO_30", 31: "DAYS_31_TO_60", 60: "DAYS_31_TO_60", 61: "DAYS_61_TO_90", 365: "DAYS_181_TO_365", 366: "OVER_365_DAYS",
	} {
		first, next := today.AddDays(-age).Start(value.Berlin), today.AddDays(1-age).Start(value.Berlin)
		for _, createdAt := range []time.Time{first, next.Add(-time.Second)} {
			var got []DebtAgeBand
			for i, band := range ageBands {
				cond := inBand(i, today)
				count, err := db.Value[int](log.DB().Read(t.Context()),
					`SELECT COUNT(*) FROM (SELECT ? AS created_at) WHERE `+cond.SQL(), slices.Concat(db.Eq("created_at", createdAt).Args(), cond.Args())...)
				if log.Must(err); count > 0 {
					got = append(got, band.name)
				}
			}
			if !slices.Equal(got, []DebtAgeBand{want}) {
				t.Errorf("%s: got %s, want %s", createdAt, got, want)
			}
		}
	}
}

func TestAReconciliationExplainsItsWholeDifference(t *testing.T) {
	r := new(Reconciliation)
	for _, m := range []claimMoney{
		{claimID: "clm_even", fileNumber: "1", paidOut: 500, collected: 500},
		{claimID: "clm_partly", fileNumber: "2", paidOut: 100, collected: 300},
		{claimID: "clm_unpaid", fileNumber: "3", collected: 400},
		{claimID: "clm_earlier", fileNumber: "4", paidOut: 700, paidOutEver: 700, collectedEver: 700},
		{claimID: "clm_missed", fileNumber: "5", paidOut: 900, paidOutEver: 900},
		{fileNumber: "6", paidOut: 50},
	} {
		r.add(ReconciliationDifference{Reason: m.reason(), AtVendor: value.Euros(m.paidOut), InLedger: value.Euros(m.collected)})
	}
	var got []string
	for _, total := range r.Reasons() {
		got = append(got, fmt.Sprintf("%s %d %d", total.Reason, total.Count, total.Difference.Cents))
	}
	want := []string{"COLLECTED_IN_OTHER_PERIOD 1 700", "NOT_IN_LEDGER 1 900", "NOT_PAID_OUT 2 -600", "UNLINKED_CLAIM 1 50"}
	if !slices.Equal(got, want) || r.Difference().Cents != 1050 {
		t.Errorf("got %q and %d in all, want %q and 1050", got, r.Difference().Cents, want)
	}
}
