package connectors

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/failsafe-go/failsafe-go/circuitbreaker"
)

// Request is one call to a vendor.
type Request struct {
	// Op names the vendor's operation in errors.
	Op     string
	Method string
	URL    string
	// Host overrides the Host header.
	Host   string
	Header http.Header
	Body   []byte
	// Write marks a call that changes, buys or consumes something, whatever its
	// method. It goes out at most once, on a connection of its own.
	Write bool
}

// Response is a vendor's answer, read whole.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
}

// Client applies the HTTP policy to one vendor's calls. It never follows a
// redirect and never repeats a write. It is safe for concurrent use.
type Client struct {
	vendor  string
	options Options
	pooled  *http.Transport
	slots   *slots
	// lowSlots is the share of slots that reads of low priority may hold.
	lowSlots *slots
	breaker  circuitbreaker.CircuitBreaker[struct{}]
	pause    pause
	latest   latest
}

// New returns a client for the named vendor.
func New(vendor string, options Options) (*Client, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	options = options.withDefaults()
	pooled, err := newTransport(options)
	if err != nil {
		return nil, err
	}
	return &Client{
		vendor:   vendor,
		options:  options,
		pooled:   pooled,
		slots:    newSlots(options.MaxConcurrent),
		lowSlots: newSlots(max(1, options.MaxConcurrent/2)),
		breaker: circuitbreaker.NewBuilder[struct{}]().
			WithFailureThreshold(uint(options.BreakerFailures)).
			WithSuccessThreshold(1).
			WithDelay(options.BreakerDelay).
			Build(),
		pause: pause{length: options.DeniedPause},
	}, nil
}

// Close drops idle connections.
func (c *Client) Close() { c.pooled.CloseIdleConnections() }

// Do sends the request and hands the answer, whatever its status, to read.
//
// Every error that Do returns is an *Error. Where read finds a failure it
// returns an *Error with the class; any other error from it counts as an
// unreadable answer, which is Unknown.
func (c *Client) Do(ctx context.Context, request Request, read func(*Response) error) (err error) {
	if err := ctx.Err(); err != nil { // It is no call, so nobody observes it.
		return &Error{Vendor: c.vendor, Op: request.Op, Class: NotSent, Err: err}
	}
	done := observe(ctx, c.vendor, request.Op)
	defer func() { done(err) }()
	failure := c.do(ctx, request, read)
	if failure == nil {
		return nil
	}
	failure.Vendor, failure.Op = c.vendor, request.Op
	return failure
}

func (c *Client) do(caller context.Context, request Request, read func(*Response) error) (failure *Error) {
	done, err := c.awaitTurn(caller, request)
	if err != nil {
		return &Error{Class: NotSent, Err: err}
	}
	defer done()
	ctx, cancel := context.WithTimeout(caller, c.options.Timeout)
	defer cancel()

	asked := time.Now()
	release, err := c.slots.acquire(ctx)
	if err != nil {
		return &Error{Class: NotSent, Err: err}
	}
	defer release()
	crowded := time.Since(asked) > c.options.Timeout/2
	// A free slot can win the race against a context that has ended.
	if err := ctx.Err(); err != nil {
		return &Error{Class: NotSent, Err: err}
	}
	admitted, probe := c.pause.admit()
	if !admitted {
		return &Error{Class: Denied, Err: ErrPaused}
	}
	// Outcomes are recorded on the way out, so that a probe ends even if read panics.
	failure = &Error{Class: Unknown}
	defer func() { c.pause.record(probe, failure) }()
	if !c.breaker.TryAcquirePermit() {
		return &Error{Class: NotSent, Err: ErrBreakerOpen}
	}
	// A caller who hangs up, or who spent their time waiting for a slot, says nothing about the vendor's health.
	defer func() {
		c.recordHealth(failure, errors.Is(caller.Err(), context.Canceled) || crowded && ctx.Err() != nil)
	}()

	response, lost := c.exchange(ctx, request)
	if lost != nil {
		return lost
	}
	return interpret(response, read)
}

func (c *Client) recordHealth(failure *Error, excused bool) {
	switch {
	case failure == nil || failure.Class == Refused || failure.Class == Denied:
		c.breaker.RecordSuccess()
		c.latest.note(&c.latest.answer)
	case !excused || !c.breaker.IsClosed():
		c.breaker.RecordFailure()
		c.latest.note(&c.latest.failure)
	}
}

func interpret(response *Response, read func(*Response) error) *Error {
	err := read(response)
	if err == nil {
		return nil
	}
	failure := Error{Class: Unknown, Err: err}
	if sorted, ok := errors.AsType[*Error](err); ok {
		failure = *sorted // A copy, since read may return one value to many calls.
	}
	failure.Status = response.Status
	return &failure
}
