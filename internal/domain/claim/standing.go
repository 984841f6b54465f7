package claim

import (
	"reflect"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Standing is what the feeds have reported about a claim, linked or not.
type Standing struct {
	Status Status

	// statusAt is the vendor's time of the newest status that the feed delivered.
	statusAt *time.Time
	// statusDue and accountDue count the reasons to ask mediaFinanz. They are
	// counters, so that a reason that comes up during the call is not forgotten.
	statusDue, accountDue int64
}

func (s *Standing) columns() []db.Column {
	return []db.Column{
		db.Col("phase", &s.Status.Phase),
		db.Col("status_code", &s.Status.Code),
		db.Col("status_text", &s.Status.Text),
		db.JSON("closing_reason", &s.Status.ClosingReason),
		db.Col("status_at", &s.statusAt),
		db.Col("status_due", &s.statusDue),
		db.Col("account_due", &s.accountDue),
	}
}

// applyStatusChange applies an entry of the status feed unless it is a repeat or out of date,
// and reports whether the status changed.
//
// The vendor's times are whole seconds on a clock that goes back each autumn. So
// an entry that disagrees with the status without being newer makes it due.
func (s *Standing) applyStatusChange(change mediafinanz.StatusChange, repeat bool) bool {
	newer := s.statusAt == nil || change.Time.After(*s.statusAt)
	if s.statusDue > 0 || !newer && !s.Status.has(change.Code) {
		s.statusDue++
	}
	if repeat || !newer && !change.Time.Equal(*s.statusAt) {
		return false
	}
	before := s.Status
	s.Status, s.statusAt = StatusOf(change.Code, change.Text), &change.Time
	s.Status.ClosingReason = value.OrNil(ClosingReason{change.ClosingReasonCode, change.ClosingReasonExplanation, change.ClosingReasonNote})
	if before.Phase.Open() && !s.Status.Phase.Open() {
		s.accountDue++
	}
	return !reflect.DeepEqual(before, s.Status)
}
