package precedence

import (
	"testing"
	"time"
)

var changedAt = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

func TestTheNewerValueWinsWhereTheExportHasATime(t *testing.T) {
	for exported, want := range map[time.Time]bool{changedAt.Add(-time.Second): true, changedAt.Add(time.Second): false} {
		c := Agreements{}.Compare(Export{AsOf: exported}, "subject", "person")
		if got := c.KeepsValue("address", changedAt, true); got != want || len(c.Kept) > 0 != want {
			t.Errorf("exported %v: keeps is %v, kept %q", exported, got, c.Kept)
		}
	}
}

func TestWithoutATimeAChangeIsKeptUntilAnExportAgrees(t *testing.T) {
	c := Agreements{}.Compare(Export{AsOf: changedAt.Add(48 * time.Hour), Undated: true}, "subject", "person")
	for _, step := range []struct {
		what          string
		changedAt     time.Time
		differs, want bool
	}{
		{"a value that the gateway never changed", time.Time{}, true, false},
		{"an export that lags", changedAt, true, true},
		{"an export that has caught up", changedAt, false, false},
		{"a later change at the vendor", changedAt, true, false},
		{"a further change through the gateway", changedAt.Add(time.Hour), true, true},
	} {
		if got := c.KeepsValue("address", step.changedAt, step.differs); got != step.want {
			t.Errorf("%s: keeps is %v", step.what, got)
		}
	}
}
