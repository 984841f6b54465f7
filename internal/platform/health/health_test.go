package health

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var earlier, later = time.Unix(1000, 0).UTC(), time.Unix(2000, 0).UTC()

func TestTheWorstConditionDecidesTheStatus(t *testing.T) {
	for want, connection := range map[Status]connectors.Health{
		Untried: {},
		Up:      {LastFailure: earlier, LastAnswer: later},
		Failing: {LastFailure: later},
		Down:    {LastFailure: later, LastAnswer: earlier, BreakerOpen: true},
		Denied:  {LastFailure: later, BreakerOpen: true, Denied: true},
	} {
		if got := statusOf(connection); got != want {
			t.Errorf("%+v: got %s, want %s", connection, got, want)
		}
	}
}

func TestAVendorsFeedsAreAsOldAsTheOneFurthestBehind(t *testing.T) {
	s := &Service{watchers: []event.Watcher{{Name: "a", FeedOf: value.MediaFinanz}, {Name: "b", FeedOf: value.MediaFinanz}, {Name: "no feed"}}}
	for name, c := range map[string]struct {
		successes map[string]time.Time
		want      time.Time
	}{
		"both read":      {map[string]time.Time{"a": later, "b": earlier}, earlier},
		"one never read": {map[string]time.Time{"a": later}, time.Time{}},
	} {
		if got := value.OrZero(s.lastFeedRead(value.MediaFinanz, c.successes)); !got.Equal(c.want) {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
