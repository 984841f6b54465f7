//go:build unix

package analysts_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestContractsAreFilteredAndOrdered(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 1, Vendors: []value.Vendor{value.Schleupen, value.Entervo}})
	day := func(offset int) *value.Date { return new(r.Today().AddDays(offset)) }
	add := func(number string, status contract.Status, from, until *value.Date) {
		rig.Must(t, r.App.Log.Update(t.Context(), func(tx *event.Tx) error {
			return contract.Insert(tx, &contract.Record{
				ID: contract.UtilityPrefix.ID(number), Vendor: value.Schleupen, PersonID: "per_demo10001", Number: &number,
				LastSeen: contract.Standing{Status: status, ValidFrom: from, ValidUntil: until}, AsOf: tx.Now, CreatedAt: tx.Now,
			})
		}))
	}
	add("over", contract.Ending, day(-90), day(-2))
	add("ending", contract.Ending, day(-60), day(5))
	add("coming", contract.Active, day(3), day(300))
	add("rejected", contract.Rejected, nil, day(-9))

	ids := func(filter vars) string {
		nodes := r.Analyst().Query(`query($filter: ContractFilter) { contracts(filter: $filter) { nodes { id } } }`, vars{"filter": filter}).Get("contracts.nodes")
		return strings.Join(nodes.Strings("id"), " ")
	}
	for want, filter := range map[string]vars{
		"utc_demo10001 pkc_demo10001": {"status": "ACTIVE"},
		"utc_over utc_rejected":       {"status": []string{"ENDED", "REJECTED"}},
		"utc_coming":                  {"status": "PENDING"},
		"utc_ending":                  {"status": "ENDING", "personId": "per_demo10001"},
		"pkc_demo10001":               {"vendor": "ENTERVO"},
		"utc_demo10001":               {"number": "V-10001"},
		"utc_over utc_ending":         {"endsOnOrAfter": day(-2), "endsOnOrBefore": day(5)},
		"pkc_demo10001 utc_coming":    {"endsOnOrAfter": day(6)},
		"utc_ending utc_coming":       {"startsOnOrAfter": day(-60), "startsOnOrBefore": day(3)},
		"":                            {"personId": "per_nobody"},
	} {
		if got := ids(filter); got != want {
			t.Errorf("%v gives %q, want %q", filter, got, want)
		}
	}
	rig.Equal(t, walk(r, "contracts", "ENDS_FIRST", "id", func() { add("long-over", contract.Ended, nil, day(-99)) }),
		"utc_rejected utc_over utc_ending utc_coming pkc_demo10001 utc_demo10001")
	rig.Equal(t, walk(r, "contracts", "NEWEST_FIRST", "id", func() {}),
		"utc_long-over utc_rejected utc_coming utc_ending utc_over pkc_demo10001 utc_demo10001")

	// Contracts begin and end without a write.
	r.Advance(7 * 24 * time.Hour)
	rig.Equal(t, ids(vars{"status": []string{"PENDING", "ENDING"}}), "")
}
