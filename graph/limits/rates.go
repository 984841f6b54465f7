package limits

import (
	"context"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/auth"
)

// What one vendor call counts as, in requests. Staff read whole lists, which takes many.
const (
	customerVendorCall = 20
	staffVendorCall    = 1
)

// RateError is shown as RATE_LIMITED.
type RateError struct {
	what string
	// Seconds is how long the caller must wait.
	Seconds int
}

func (e *RateError) Error() string {
	return fmt.Sprintf("too many %s; try again in %d s", e.what, e.Seconds)
}

// Rates is each login's rate limit and each customer's quota of mutations. A nil Rates admits everything.
type Rates struct {
	requests, mutations *cache.RateLimit
	quota               int
}

// NewRates returns nil where requestsPerMinute is 0. shared may be nil.
func NewRates(requestsPerMinute, mutationsPerHour int, shared cache.Shared, now func() time.Time) *Rates {
	if requestsPerMinute == 0 {
		return nil
	}
	return &Rates{
		requests:  cache.NewRateLimit(cache.Rate{Name: "rate", Size: requestsPerMinute, Period: time.Minute}, shared, now),
		mutations: cache.NewRateLimit(cache.Rate{Name: "quota", Size: mutationsPerHour, Period: time.Hour}, shared, now),
		quota:     mutationsPerHour,
	}
}

// TakeRequest counts a request against its caller's rate limit.
func (r *Rates) TakeRequest(ctx context.Context) error {
	if r == nil {
		return nil
	}
	return take(ctx, r.requests, 1, "requests (STADTTOR_RATE_LIMIT)")
}

// TakeMutations counts the fields of a customer's mutation, all or none.
func (r *Rates) TakeMutations(ctx context.Context, fields int) error {
	if r == nil || auth.CallerOf(ctx).IsStaff() {
		return nil
	}
	if err := Check(fields, r.quota, "MUTATION_QUOTA", "the number of mutations"); err != nil {
		return err
	}
	return take(ctx, r.mutations, fields, "mutations (STADTTOR_MUTATION_QUOTA)")
}

// ChargeVendorCalls makes each vendor call under the context count against the
// caller's rate limit. The call itself goes ahead, and later requests wait.
func (r *Rates) ChargeVendorCalls(ctx context.Context) context.Context {
	if r == nil {
		return ctx
	}
	return connectors.WithObserver(ctx, func(context.Context, string, string) func(error) {
		caller, tokens := auth.CallerOf(ctx), customerVendorCall
		if caller.IsStaff() {
			tokens = staffVendorCall
		}
		r.requests.Charge(caller.Login(), tokens)
		return nil
	})
}

func take(ctx context.Context, limit *cache.RateLimit, tokens int, what string) error {
	if wait := limit.Take(ctx, auth.CallerOf(ctx).Login(), tokens); wait > 0 {
		return &RateError{what, int((wait + time.Second - 1) / time.Second)}
	}
	return nil
}
