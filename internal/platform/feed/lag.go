package feed

import (
	"context"
	"sync"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/health"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// A feed is behind when it has not been read to its end for missedPasses intervals, and for at least minLag.
	missedPasses = 3
	minLag       = time.Minute
	// recheckAfter is how long a read of the watchers' state is reused while a feed
	// is behind. It saves one query for each claim in a list.
	recheckAfter = 100 * time.Millisecond
)

// VendorBehind is the status of a vendor that answers while one of its feeds is behind.
const VendorBehind health.Status = "BEHIND"

// Lag tells whether a vendor's feeds are being read. While they keep up, it
// queries the database about once in minLag.
type Lag struct {
	log      *event.Log
	watchers []event.Watcher
	started  time.Time

	mu        sync.Mutex
	successes map[string]time.Time
	readAt    time.Time
}

func newLag(ctx context.Context, log *event.Log, watchers []event.Watcher) (*Lag, error) {
	successes, err := log.Successes(ctx)
	return &Lag{log: log, watchers: watchers, started: log.DB().Now(), successes: successes}, err
}

// BehindSince returns since when a vendor's updates may be missing, or nil while its feeds keep up.
func (l *Lag) BehindSince(ctx context.Context, vendor value.Vendor) (*time.Time, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := l.log.DB().Now()
	if l.oldestOverdue(vendor, now) == nil {
		return nil, nil
	}
	// No event tells a cached response that the feed has caught up.
	cache.MarkUncacheable(ctx)
	if now.Sub(l.readAt) > recheckAfter {
		successes, err := l.log.Successes(ctx)
		if err != nil {
			return nil, err
		}
		l.successes, l.readAt = successes, now
	}
	return l.oldestOverdue(vendor, now), nil
}

// oldestOverdue returns the last success of the feed that is furthest behind, or nil if none is.
func (l *Lag) oldestOverdue(vendor value.Vendor, now time.Time) (since *time.Time) {
	for _, w := range l.watchers {
		last, read := l.successes[w.Name]
		if !read {
			last = l.started
		}
		if w.FeedOf == vendor && now.Sub(last) > max(missedPasses*w.Every, minLag) && (since == nil || last.Before(*since)) {
			since = new(last.UTC())
		}
	}
	return since
}

// Freshness marks data as stale while the feeds that keep it up to date are behind.
func (l *Lag) Freshness(ctx context.Context, vendor value.Vendor, of *value.Freshness) (*value.Freshness, error) {
	since, err := l.BehindSince(ctx, vendor)
	if since == nil || of == nil {
		return of, err
	}
	if of.AsOf.Before(*since) {
		since = &of.AsOf
	}
	return &value.Freshness{AsOf: *since, Stale: true}, nil
}
