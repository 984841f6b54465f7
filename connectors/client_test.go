package connectors_test

import (
	"context"
	"net/http"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stadttor/stadttor/connectors"
)

// vendor stands in for the network, so that these tests can run on synctest's clock.
type vendor struct {
	t       *testing.T
	client  *connectors.Client
	arrived atomic.Int32
}

type answerKey struct{}

func withVendor(t *testing.T, options connectors.Options, test func(*testing.T, *vendor)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		v := &vendor{t: t}
		options.WrapTransport = func(http.RoundTripper) http.RoundTripper { return v }
		v.client = newClient(t, options)
		test(t, v)
	})
}

func (v *vendor) RoundTrip(r *http.Request) (*http.Response, error) {
	v.arrived.Add(1)
	select {
	case status := <-r.Context().Value(answerKey{}).(chan int):
		return &http.Response{StatusCode: status, Body: http.NoBody}, nil
	case <-r.Context().Done():
		return nil, r.Context().Err()
	}
}

// pending is a call that is under way, or waits for a slot, until it is answered.
type pending struct {
	status chan int
	result chan error
}

func (v *vendor) start(ctx context.Context) pending {
	p := pending{make(chan int, 1), make(chan error, 1)}
	go func() { p.result <- get(context.WithValue(ctx, answerKey{}, p.status), v.client, "/") }()
	synctest.Wait()
	return p
}

func (p pending) answer(status int) error {
	p.status <- status
	return <-p.result
}

func (v *vendor) call(status int) error { return v.start(v.t.Context()).answer(status) }

func (v *vendor) wantArrived(want int32) {
	v.t.Helper()
	synctest.Wait()
	if got := v.arrived.Load(); got != want {
		v.t.Fatalf("%d calls arrived, want %d", got, want)
	}
}

func TestConcurrencyLimit(t *testing.T) {
	withVendor(t, connectors.Options{MaxConcurrent: 2}, func(t *testing.T, v *vendor) {
		first, second, third := v.start(t.Context()), v.start(t.Context()), v.start(t.Context())
		v.wantArrived(2)

		short, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		wantClass(t, <-v.start(short).result, connectors.NotSent)
		v.wantArrived(2)

		wantCause(t, first.answer(200), nil)
		v.wantArrived(3)
		wantCause(t, second.answer(200), nil)
		wantCause(t, third.answer(200), nil)
	})
}

func TestBreaker(t *testing.T) {
	withVendor(t, connectors.Options{BreakerFailures: 2, BreakerDelay: time.Minute}, func(t *testing.T, v *vendor) {
		// Only failures in a row count, and a refusal is none.
		for _, status := range []int{500, 200, 500, 400, 400, 400, 500, 500} {
			_ = v.call(status)
		}
		v.wantArrived(8)
		err := v.call(200)
		wantClass(t, err, connectors.NotSent)
		wantCause(t, err, connectors.ErrBreakerOpen)

		time.Sleep(time.Minute)
		probe := v.start(t.Context())
		wantCause(t, v.call(200), connectors.ErrBreakerOpen)
		wantClass(t, probe.answer(500), connectors.Unknown)
		wantCause(t, v.call(200), connectors.ErrBreakerOpen)
		v.wantArrived(9)

		time.Sleep(time.Minute)
		wantCause(t, v.call(200), nil)
		wantCause(t, v.call(200), nil)
	})
}

func TestBreakerCountsTimeouts(t *testing.T) {
	withVendor(t, connectors.Options{BreakerFailures: 1}, func(t *testing.T, v *vendor) {
		wantCause(t, <-v.start(t.Context()).result, context.DeadlineExceeded)
		wantCause(t, v.call(200), connectors.ErrBreakerOpen)
	})
}

func TestBreakerIgnoresCallersWhoAreGone(t *testing.T) {
	withVendor(t, connectors.Options{BreakerFailures: 1}, func(t *testing.T, v *vendor) {
		ctx, hangUp := context.WithCancel(t.Context())
		call := v.start(ctx)
		hangUp()
		wantCause(t, <-call.result, context.Canceled)

		expired, cancel := context.WithTimeout(t.Context(), 0)
		defer cancel()
		for range 50 {
			wantClass(t, <-v.start(expired).result, connectors.NotSent)
		}
		v.wantArrived(1)
		wantCause(t, v.call(200), nil)
	})
}

func TestPauseAfterADenial(t *testing.T) {
	withVendor(t, connectors.Options{DeniedPause: time.Hour}, func(t *testing.T, v *vendor) {
		wantClass(t, v.call(401), connectors.Denied)
		time.Sleep(time.Hour - time.Second)
		err := v.call(200)
		wantClass(t, err, connectors.Denied)
		wantCause(t, err, connectors.ErrPaused)
		v.wantArrived(1)

		// One call probes, and a second denial starts the pause again.
		time.Sleep(time.Second)
		probe := v.start(t.Context())
		wantCause(t, v.call(200), connectors.ErrPaused)
		wantClass(t, probe.answer(401), connectors.Denied)
		wantCause(t, v.call(200), connectors.ErrPaused)
		v.wantArrived(2)

		// A probe that settles nothing makes way for one more.
		time.Sleep(time.Hour)
		wantClass(t, v.call(500), connectors.Unknown)
		probe = v.start(t.Context())
		wantCause(t, v.call(200), connectors.ErrPaused)
		wantClass(t, probe.answer(400), connectors.Refused)

		together := v.start(t.Context())
		wantCause(t, v.call(200), nil)
		wantCause(t, together.answer(200), nil)
	})
}

func TestOnlyTheProbeEndsAPause(t *testing.T) {
	for _, status := range []int{200, 500} {
		withVendor(t, connectors.Options{DeniedPause: time.Second}, func(t *testing.T, v *vendor) {
			older := v.start(t.Context())
			wantClass(t, v.call(401), connectors.Denied)
			time.Sleep(time.Second)
			probe := v.start(t.Context())
			_ = older.answer(status)
			wantCause(t, v.call(200), connectors.ErrPaused)
			wantCause(t, probe.answer(200), nil)
		})
	}
}

func TestPanickingProbeDoesNotBlockTheVendorForGood(t *testing.T) {
	options := connectors.Options{DeniedPause: time.Second, BreakerFailures: 1, BreakerDelay: time.Second}
	for _, status := range []int{401, 500} {
		withVendor(t, options, func(t *testing.T, v *vendor) {
			_ = v.call(status)
			time.Sleep(time.Second)
			func() {
				defer func() { _ = recover() }()
				answer := make(chan int, 1)
				answer <- 200
				ctx := context.WithValue(t.Context(), answerKey{}, answer)
				_ = v.client.Do(ctx, connectors.Request{URL: "/"}, func(*connectors.Response) error { panic("a fault in a parser") })
			}()
			time.Sleep(time.Second)
			wantCause(t, v.call(200), nil)
		})
	}
}
