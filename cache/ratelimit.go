package cache

import (
	"context"
	"time"

	"golang.org/x/time/rate"

	"github.com/stadttor/stadttor/cache/bounded"
)

// maxBuckets bounds the callers that a process remembers.
const maxBuckets = 200_000

// RateLimit gives each caller a bucket of a minute's requests, which refills
// evenly. Replicas share the buckets while Redis answers; each also keeps its
// own, which is all that counts when it does not.
type RateLimit struct {
	perMinute int
	shared    Shared
	now       func() time.Time
	buckets   bounded.Map[string, *rate.Limiter]
}

// NewRateLimit returns a limit of at least one request a minute. shared may be nil.
func NewRateLimit(perMinute int, shared Shared, now func() time.Time) *RateLimit {
	return &RateLimit{perMinute, shared, now, bounded.New[string, *rate.Limiter](maxBuckets, 0)}
}

// Take counts a request and returns 0, or returns how long the caller must wait.
// A request that is turned away does not count.
func (l *RateLimit) Take(ctx context.Context, caller string) time.Duration {
	interval, now := time.Minute/time.Duration(l.perMinute), l.now()
	bucket, known := l.buckets.Get(caller)
	if !known {
		bucket = l.buckets.SetUnless(caller, rate.NewLimiter(rate.Every(interval), l.perMinute), 1, func(*rate.Limiter) bool { return true })
	}
	if !bucket.AllowN(now, 1) {
		return max(time.Millisecond, time.Duration((1-bucket.TokensAt(now))*float64(interval)))
	}
	if l.shared == nil {
		return 0
	}
	wait := l.shared.Take(ctx, caller, now, interval)
	if wait > 0 {
		bucket.AllowN(now, -1) // Gives the token back.
	}
	return wait
}
