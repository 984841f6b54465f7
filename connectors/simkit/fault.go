package simkit

import (
	"net/http"
	"slices"
	"time"
)

// Always, as Fault.Times, keeps a fault in place until ClearFaults.
const Always = -1

// Fault is something that goes wrong with a call. Its fields take effect in the
// order in which they are declared; the zero value is no fault.
type Fault struct {
	// Op is the operation to hit; "" hits any.
	Op string
	// Times is how many calls to hit; 0 means one.
	Times int

	// Reached is signalled when the call arrives.
	Reached chan<- struct{}
	// Delay and Hold, which lasts until its channel is closed, keep the call from
	// being handled. If the caller hangs up meanwhile, it never is.
	Delay time.Duration
	Hold  <-chan struct{}
	// DropRequest cuts the connection without handling the call.
	DropRequest bool
	// Status answers with a bare HTTP status instead of handling the call.
	Status int
	// Answer answers instead of the simulator, for example with a vendor's refusal.
	Answer http.HandlerFunc

	// Handled is signalled when the call has taken effect.
	Handled chan<- struct{}
	// DelayAnswer and HoldAnswer keep the answer of a handled call back.
	DelayAnswer time.Duration
	HoldAnswer  <-chan struct{}
	// DropAnswer cuts the connection after the call has taken effect.
	DropAnswer bool
}

// Inject queues a fault. A call gets the oldest fault that matches it.
func (c *Control) Inject(fault Fault) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.faults = append(c.faults, fault)
}

// DrawFaults calls draw to choose the fault of each call that matches no
// injected one. Calls to draw do not overlap.
func (c *Control) DrawFaults(draw func(op string) Fault) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.faultSource = draw
}

// ClearFaults ends all injected and drawn faults.
func (c *Control) ClearFaults() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.faults, c.faultSource = nil, nil
}

// SetLatency delays every call.
func (c *Control) SetLatency(latency time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.latency = latency
}

func (c *Control) nextFault(op string) Fault {
	i := slices.IndexFunc(c.faults, func(fault Fault) bool { return fault.Op == "" || fault.Op == op })
	if i < 0 {
		if c.faultSource != nil {
			return c.faultSource(op)
		}
		return Fault{}
	}
	fault := c.faults[i]
	switch {
	case fault.Times > 1:
		c.faults[i].Times--
	case fault.Times != Always:
		c.faults = slices.Delete(c.faults, i, i+1)
	}
	return fault
}
