package feed

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestAFeedIsBehindAfterThreeIntervalsAndAtLeastAMinute(t *testing.T) {
	start := time.Date(2026, time.March, 4, 10, 0, 0, 0, time.UTC)
	read := start.Add(time.Hour)
	lag := &Lag{started: start, successes: map[string]time.Time{"quick": read, "slow": read}, watchers: []event.Watcher{
		{Name: "quick", FeedOf: value.MediaFinanz, Every: time.Second},
		{Name: "slow", FeedOf: value.Creditreform, Every: time.Hour},
		{Name: "never read", FeedOf: value.Creditreform, Every: 2 * time.Hour},
		{Name: "no feed", Every: time.Second},
	}}
	for _, test := range []struct {
		vendor value.Vendor
		after  time.Duration
		want   time.Time
	}{
		{value.MediaFinanz, time.Minute, time.Time{}},
		{value.MediaFinanz, time.Minute + time.Second, read},
		{value.Creditreform, 3 * time.Hour, time.Time{}},
		{value.Creditreform, 4 * time.Hour, read},
		{value.Creditreform, 6 * time.Hour, start},
		{value.Entervo, 100 * time.Hour, time.Time{}},
	} {
		if got := value.OrZero(lag.oldestOverdue(test.vendor, read.Add(test.after))); !got.Equal(test.want) {
			t.Errorf("%s after %s: got %s, want %s", test.vendor, test.after, got, test.want)
		}
	}
}
