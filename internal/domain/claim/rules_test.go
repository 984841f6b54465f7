package claim

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
)

func TestEveryDocumentedCodeHasAPhase(t *testing.T) {
	codes := mediafinanz.StatusCodes()
	if len(codes) != 42 || len(phases) != 42 {
		t.Errorf("%d codes have %d phases, want 42 of each", len(codes), len(phases))
	}
	for _, code := range codes {
		if StatusOf(code, "").Phase == Unknown {
			t.Errorf("%d has no phase", code)
		}
	}
}

func TestTakingAStatus(t *testing.T) {
	noon := time.Date(2026, 3, 2, 12, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		name         string
		later        time.Duration
		code         mediafinanz.StatusCode
		repeat       bool
		changed, due bool
	}{
		{"newer", time.Second, 10209, false, true, false},
		{"newer and the same", time.Second, 10202, false, false, false},
		{"repeated", 0, 10202, true, false, false},
		{"in the same second", 0, 10209, false, true, true},
		{"repeated, or back within the second", 0, 10209, true, false, true},
		{"older, or after the clocks went back", -time.Minute, 10209, false, false, true},
	} {
		s := Standing{Status: StatusOf(10202, ""), statusAt: &noon}
		changed := s.applyStatusChange(mediafinanz.StatusChange{Time: noon.Add(c.later), Code: c.code}, c.repeat)
		if changed != c.changed || s.Status.has(10202) == c.changed || (s.statusDue > 0) != c.due {
			t.Errorf("%s: changed %t to %d, due %d", c.name, changed, *s.Status.Code, s.statusDue)
		}
	}
}
