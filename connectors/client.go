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

// Response is a vendor's answer, with its whole body.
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
	// lowPrioritySlots limits how many of the slots low-priority reads may hold.
	lowPrioritySlots *slots
	breaker          circuitbreaker.CircuitBreaker[struct{}]
	pause            pause
	lastCalls        lastCalls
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
		vendor:           vendor,
		options:          options,
		pooled:           pooled,
		slots:            newSlots(options.MaxConcurrent),
		lowPrioritySlots: newSlots(max(1, options.MaxConcurrent/2)),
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

// Do sends the request and passes the response to read, whatever its status.
//
// Every error that Do returns is an *Error. To classify a failure, read returns an *Error; any
// other error from it counts as an unreadable answer, which is Unknown.
func (c *Client) Do(ctx context.Context, request Request, read func(*Response) error) (err error) {
	if err := ctx.Err(); err != nil { // No call is made, so observers are not told.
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

func (c *Client) do(parent context.Context, request Request, read func(*Response) error) (failure *Error) {
	done, err := c.acquireLowPrioritySlot(parent, request)
	if err != nil {
		return &Error{Class: NotSent, Err: err}
	}
	defer done()
	ctx, cancel := context.WithTimeout(parent, c.options.Timeout)
	defer cancel()

	queuedAt := time.Now()
	release, err := c.slots.acquire(ctx)
	if err != nil {
		return &Error{Class: NotSent, Err: err}
	}
	defer release()
	waitedLong := time.Since(queuedAt) > c.options.Timeout/2
	// acquire can succeed although the context has ended.
	if err := ctx.Err(); err != nil {
		return &Error{Class: NotSent, Err: err}
	}
	admitted, probe := c.pause.admit()
	if !admitted {
		return &Error{Class: Denied, Err: ErrPaused}
	}
	// Results are recorded in defers, so that a probe ends even if read panics.
	failure = &Error{Class: Unknown}
	defer func() { c.pause.record(probe, failure) }()
	if !c.breaker.TryAcquirePermit() {
		return &Error{Class: NotSent, Err: ErrBreakerOpen}
	}
	// A call that was cancelled, or that spent most of its timeout waiting for a
	// slot, says nothing about the vendor's health.
	defer func() {
		c.recordHealth(failure, errors.Is(parent.Err(), context.Canceled) || waitedLong && ctx.Err() != nil)
	}()

	response, sendErr := c.roundTrip(ctx, request)
	if sendErr != nil {
		return sendErr
	}
	return interpret(response, read)
}

func (c *Client) recordHealth(failure *Error, notVendorsFault bool) {
	switch {
	case failure == nil || failure.Class == Refused || failure.Class == Denied:
		c.breaker.RecordSuccess()
		c.lastCalls.setNow(&c.lastCalls.answer)
	case !notVendorsFault || !c.breaker.IsClosed():
		c.breaker.RecordFailure()
		c.lastCalls.setNow(&c.lastCalls.failure)
	}
}

func interpret(response *Response, read func(*Response) error) *Error {
	err := read(response)
	if err == nil {
		return nil
	}
	failure := Error{Class: Unknown, Err: err}
	if classified, ok := errors.AsType[*Error](err); ok {
		failure = *classified // A copy, since read may return one value to many calls.
	}
	failure.Status = response.Status
	return &failure
}
