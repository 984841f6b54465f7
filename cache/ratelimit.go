package cache

import (
	"context"
	"time"

	"golang.org/x/time/rate"

	"github.com/stadttor/stadttor/cache/bounded"
)

// maxBuckets bounds the callers that a process remembers.
const maxBuckets = 200_000

// Rate describes a token bucket that holds Size tokens, and refills evenly within Period.
type Rate struct {
	// Name tells the buckets of different limits apart.
	Name   string
	Size   int
	Period time.Duration
}

// Interval is the time in which the bucket gains one token.
func (r Rate) Interval() time.Duration { return r.Period / time.Duration(r.Size) }

// RateLimit gives each caller a bucket. Replicas share the buckets while Redis
// answers; each also keeps local ones, which apply alone while Redis is down.
type RateLimit struct {
	rate    Rate
	shared  Shared
	now     func() time.Time
	buckets bounded.Map[string, *rate.Limiter]
}

// NewRateLimit returns a limit whose size is at least 1. shared may be nil.
func NewRateLimit(r Rate, shared Shared, now func() time.Time) *RateLimit {
	return &RateLimit{r, shared, now, bounded.New[string, *rate.Limiter](maxBuckets, 0)}
}

// Take takes all of the tokens and returns 0, or takes none and returns how long
// the caller must wait for them.
func (l *RateLimit) Take(ctx context.Context, caller string, tokens int) time.Duration {
	bucket, now := l.bucket(caller), l.now()
	if !bucket.AllowN(now, tokens) {
		return max(time.Millisecond, time.Duration((float64(tokens)-bucket.TokensAt(now))*float64(l.rate.Interval())))
	}
	if l.shared == nil {
		return 0
	}
	wait := l.shared.Take(ctx, l.rate, caller, tokens, now)
	if wait > 0 {
		bucket.AllowN(now, -tokens) // Gives them back.
	}
	return wait
}

// Charge takes tokens for work that is already done. A bucket can go into debt, by one period at most.
func (l *RateLimit) Charge(caller string, tokens int) {
	bucket, now := l.bucket(caller), l.now()
	tokens = min(tokens, l.rate.Size)
	bucket.ReserveN(now, max(0, min(tokens, l.rate.Size+int(bucket.TokensAt(now)))))
	if l.shared != nil {
		l.shared.Charge(l.rate, caller, tokens, now)
	}
}

func (l *RateLimit) bucket(caller string) *rate.Limiter {
	if bucket, known := l.buckets.Get(caller); known {
		return bucket
	}
	return l.buckets.SetUnless(caller, rate.NewLimiter(rate.Every(l.rate.Interval()), l.rate.Size), 1, func(*rate.Limiter) bool { return true })
}
