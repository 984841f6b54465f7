package feed

import (
	"context"
	"sync"
	"time"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// A feed is behind after missedPasses intervals without being read to its end, but not within leastLag.
	missedPasses = 3
	leastLag     = time.Minute
	// lagMemory spares a list of claims a query for each of them.
	lagMemory = time.Second
)

// Lag tells whether a vendor's feeds are being read.
type Lag struct {
	log      *event.Log
	watchers []event.Watcher
	started  time.Time

	mu        sync.Mutex
	successes map[string]time.Time
	readAt    time.Time
}

func newLag(log *event.Log, watchers []event.Watcher) *Lag {
	return &Lag{log: log, watchers: watchers, started: log.DB().Now()}
}

// Behind returns since when a vendor's news may be missing, or nil while its feeds keep up.
func (l *Lag) Behind(ctx context.Context, vendor value.Vendor) (since *time.Time, _ error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := l.log.DB().Now()
	if now.Sub(l.readAt) > lagMemory {
		successes, err := l.log.Successes(ctx)
		if err != nil {
			return nil, err
		}
		l.successes, l.readAt = successes, now
	}
	for _, w := range l.watchers {
		last, read := l.successes[w.Name]
		if !read {
			last = l.started
		}
		if w.FeedOf == vendor && now.Sub(last) > max(missedPasses*w.Every, leastLag) && (since == nil || last.Before(*since)) {
			since = new(last.UTC())
		}
	}
	return since, nil
}

// Freshness marks data stale that a vendor's feeds should keep up to date, while they are behind.
func (l *Lag) Freshness(ctx context.Context, vendor value.Vendor, of *value.Freshness) (*value.Freshness, error) {
	since, err := l.Behind(ctx, vendor)
	if since == nil || of == nil {
		return of, err
	}
	if of.AsOf.Before(*since) {
		since = &of.AsOf
	}
	return &value.Freshness{AsOf: *since, Stale: true}, nil
}
