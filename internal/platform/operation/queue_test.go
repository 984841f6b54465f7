package operation

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestWorkersGoToThoseWhoHaveTheFewest(t *testing.T) {
	many := func(caller string, person value.ID, count int) (entries []entry) {
		for i := range count {
			entries = append(entries, entry{value.ID(fmt.Sprint(person, i)), person, caller})
		}
		return entries
	}
	for _, c := range []struct {
		name string
		due  []entry
		want []value.ID
	}{
		{"one person leaves a quarter free", many("fleet", "a", 9), []value.ID{"a0", "a1", "a2"}},
		{"another caller overtakes", slices.Concat(many("fleet", "a", 9), many("other", "b", 1)), []value.ID{"a0", "b0", "a1"}},
		{"one caller's persons take turns", slices.Concat(many("agent", "a", 3), many("agent", "b", 3), many("agent", "c", 3), many("agent", "d", 3)), []value.ID{"a0", "b0", "c0", "d0"}},
	} {
		q := &queue{Limits: Limits{Workers: 4}, jobs: map[value.ID]*job{}, running: t.Context()}
		var got []value.ID
		for _, j := range q.reserveFairly(c.due) {
			got = append(got, j.id)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}
