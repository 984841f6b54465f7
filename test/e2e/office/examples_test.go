//go:build unix

package office_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/web"
)

// The tabs from 30 to 49 run in their order, on the demo's data.
func TestTheExampleTabsShowTheirJobs(t *testing.T) {
	o := start(t, rig.Options{Persons: 50, Past: true})
	want := map[string]string{
		"30-find-a-caller":         `"customerNumber":"10002"`,
		"31-who-changed-what":      `"field":"phone","from":null,"to":"0341 556677"`,
		"32-merge-a-duplicate":     `"kind":"MANUAL_CHANGE"`,
		"33-preview-a-debit-run":   `"totals":[{`,
		"34-start-a-debit-run":     `"status":"RUNNING"`,
		"35-follow-a-debit-run":    `"totals":[{`,
		"36-tasks-by-kind-and-age": `"taskTotals":[{`,
		"40-overdue-debts":         `"ageBand":"OVER_365_DAYS"`,
		"41-ledger-by-day":         `"kind":"RETURN"`,
		"42-reconciliation":        `"reason":"COLLECTED_IN_OTHER_PERIOD"`,
		"43-return-rates":          `"returned":1`,
		"44-recovery-by-cohort":    `"monthsAfter":12`,
		"45-large-claims":          `"kind":"CHARGE"`,
	}
	for _, example := range web.Examples() {
		if strings.HasPrefix(example.Name, "3") || strings.HasPrefix(example.Name, "4") {
			answer := o.As(auth.Caller{Role: auth.Role(example.Role)}).Query(example.Query, nil).String()
			if part := want[example.Name]; part == "" || !strings.Contains(answer, part) {
				t.Errorf("%s lacks %q: %s", example.Name, part, answer)
			}
			delete(want, example.Name)
		}
	}
	rig.Equal(t, len(want), 0)
}
