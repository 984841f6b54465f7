package connectors

import (
	"sync"
	"time"
)

// Health is a vendor's state, as seen from this client's calls.
type Health struct {
	// BreakerOpen is true from repeated failures until the vendor answers again.
	BreakerOpen bool
	// HeldBackFor is how much longer the open breaker blocks all calls.
	HeldBackFor time.Duration
	// Denied is true from a rejection of the credentials until they are accepted.
	Denied bool
	// LastAnswer and LastFailure are zero before the first. A refusal is an answer.
	LastAnswer, LastFailure time.Time
}

// Health returns the vendor's state. It makes no call.
func (c *Client) Health() Health {
	c.lastCalls.mu.Lock()
	defer c.lastCalls.mu.Unlock()
	return Health{
		BreakerOpen: !c.breaker.IsClosed(), HeldBackFor: c.breaker.RemainingDelay(),
		Denied: c.pause.active(), LastAnswer: c.lastCalls.answer, LastFailure: c.lastCalls.failure,
	}
}

// lastCalls holds the times of the last answer and the last failure.
type lastCalls struct {
	mu              sync.Mutex
	answer, failure time.Time
}

func (l *lastCalls) setNow(at *time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	*at = time.Now()
}
