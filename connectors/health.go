package connectors

import (
	"sync"
	"time"
)

// Health is what a client's own calls say about its vendor.
type Health struct {
	// BreakerOpen holds from repeated failures until the vendor answers again.
	BreakerOpen bool
	// HeldBackFor is how long the open breaker still lets no call through.
	HeldBackFor time.Duration
	// Denied holds from a rejection of the credentials until they are accepted.
	Denied bool
	// LastAnswer and LastFailure are zero before the first. A refusal is an answer.
	LastAnswer, LastFailure time.Time
}

// Health makes no call.
func (c *Client) Health() Health {
	c.latest.mu.Lock()
	defer c.latest.mu.Unlock()
	return Health{
		BreakerOpen: !c.breaker.IsClosed(), HeldBackFor: c.breaker.RemainingDelay(),
		Denied: c.pause.inDoubt(), LastAnswer: c.latest.answer, LastFailure: c.latest.failure,
	}
}

// latest is when calls last ended either way.
type latest struct {
	mu              sync.Mutex
	answer, failure time.Time
}

func (l *latest) note(at *time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	*at = time.Now()
}
