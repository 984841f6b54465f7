// Package simkit gives every vendor simulator the same controls: a clock, a
// record of calls, a ledger of applied writes, and injected faults. It knows no
// vendor's wire. It is not part of the module's Go API.
package simkit

import (
	"bytes"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"time"
)

// maxCalls bounds the record, so that a long-running sandbox does not grow.
const maxCalls = 4096

// Call is a request as it arrived.
type Call struct {
	Op     string
	Method string
	// URI is the path and query as sent.
	URI    string
	Header http.Header
	Body   string
}

// Control is embedded in each simulator. The zero value is ready to use.
type Control struct {
	Clock

	mu          sync.Mutex
	latency     time.Duration
	faults      []Fault
	faultSource func(op string) Fault
	counts      map[string]int
	calls       []Call
	ledger      map[Effect]int
}

// ReadBody returns a request's body and leaves it readable. It cuts the connection if the
// body is incomplete, since half a form can look like a whole one.
func ReadBody(r *http.Request) []byte {
	body, err := io.ReadAll(http.MaxBytesReader(nil, r.Body, 32<<20))
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	return body
}

// Serve records a call to the named operation and runs its handler, under
// whatever fault is due. A simulator sends every request through it.
func (c *Control) Serve(w http.ResponseWriter, r *http.Request, op string, handle http.HandlerFunc) {
	fault := c.recordCall(Call{Op: op, Method: r.Method, URI: r.RequestURI, Header: r.Header.Clone(), Body: string(ReadBody(r))})
	if fault.Reached != nil {
		fault.Reached <- struct{}{}
	}
	if !wait(r, fault.Delay, fault.Hold) || fault.DropRequest {
		panic(http.ErrAbortHandler)
	}
	if fault.Status != 0 {
		http.Error(w, http.StatusText(fault.Status), fault.Status)
		return
	}
	if fault.Answer != nil {
		fault.Answer(w, r)
		return
	}

	answer := httptest.NewRecorder()
	handle(answer, r)
	if fault.Handled != nil {
		fault.Handled <- struct{}{}
	}
	if !wait(r, fault.DelayAnswer, fault.HoldAnswer) || fault.DropAnswer {
		panic(http.ErrAbortHandler)
	}
	maps.Copy(w.Header(), answer.Header())
	w.WriteHeader(answer.Code)
	_, _ = answer.Body.WriteTo(w) // The caller may be gone.
}

// wait sleeps for delay, and then until hold is closed. It reports false if the caller hangs up first.
func wait(r *http.Request, delay time.Duration, hold <-chan struct{}) bool {
	if delay > 0 {
		select {
		case <-time.After(delay):
		case <-r.Context().Done():
			return false
		}
	}
	if hold != nil {
		select {
		case <-hold:
		case <-r.Context().Done():
			return false
		}
	}
	return true
}

func (c *Control) recordCall(call Call) Fault {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.counts == nil {
		c.counts = map[string]int{}
	}
	c.counts[call.Op]++
	c.calls = append(c.calls[max(0, len(c.calls)-maxCalls+1):], call)
	fault := c.nextFault(call.Op)
	fault.Delay += c.latency
	return fault
}

// Count returns how many calls reached the operation, or any operation for "".
func (c *Control) Count(op string) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	if op != "" {
		return c.counts[op]
	}
	total := 0
	for _, count := range c.counts {
		total += count
	}
	return total
}

// Calls returns the latest calls to the operation, or to any for "", oldest first.
func (c *Control) Calls(op string) []Call {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(c.calls), func(call Call) bool { return op != "" && call.Op != op })
}
