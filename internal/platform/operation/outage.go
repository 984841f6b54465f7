package operation

import (
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// expiryBatch is how many operations one poll of the queue can expire during an outage.
	expiryBatch = 100
	// expiryInterval limits how often the queue is searched for expired operations, which reads all of it.
	expiryInterval = 5 * time.Second
)

// Connection is how the engine tells whether a vendor should get writes.
type Connection struct {
	// Address is where the vendor is. A write goes only to the one that it was accepted for.
	Address string
	Health  func() connectors.Health
	// Probe makes a call that changes nothing.
	Probe func(context.Context) error
}

// Connect gives a configured vendor its connection. Call it before Submit and Run.
func (e *Engine) Connect(vendor value.Vendor, c Connection) { e.queues[vendor].Connection = c }

// failing reports whether the last call failed. A write that is sent now would probably end in review.
func (q *queue) failing() bool {
	if q.Health == nil {
		return false
	}
	health := q.Health()
	return health.BreakerOpen || health.LastFailure.After(health.LastAnswer)
}

// reachable reports whether writes may be sent. It probes a failing vendor, so that no write is risked to find out.
func (q *queue) reachable(ctx context.Context) bool {
	if !q.failing() {
		return true
	}
	// While calls are paused none goes out, and a look-up may be what ends the pause.
	if q.Health().HeldBackFor == 0 && errors.Is(q.Probe(ctx), connectors.ErrPaused) || !q.failing() {
		return true
	}
	q.unreachableAt.Store(time.Now().UnixNano())
	return false
}

// unreachableSince reports whether the vendor is failing, and its calls
// are paused or a probe has failed after an instant.
func (q *queue) unreachableSince(instant time.Time) bool {
	return q != nil && q.failing() && (q.Health().HeldBackFor > event.PollInterval || q.unreachableAt.Load() > instant.UnixNano())
}

// expireDuringOutage ends the operations that have expired while their vendor cannot be reached.
func (e *Engine) expireDuringOutage(ctx context.Context, q *queue) error {
	now := e.db.Now()
	if now.Before(q.nextExpiryCheck) {
		return nil
	}
	expired, err := e.due(ctx, q, db.Where("expires_at <= ?", now), expiryBatch)
	if len(expired) == 0 && err == nil {
		q.nextExpiryCheck = now.Add(expiryInterval)
	}
	for _, next := range expired {
		_, err := e.changeDue(ctx, q, next, func(tx *event.Tx, op *Operation) error {
			if err := e.takeOver(tx, op); err != nil {
				return err
			}
			if op.phase != phaseSend {
				e.pollLater(tx, op, connectors.NotSent)
			} else if err := e.retryLater(tx, op, OutcomeNotSent); err != nil {
				return err
			}
			return e.save(tx, op, false)
		})
		if err != nil && !errors.Is(err, db.ErrBusy) {
			return err
		}
	}
	return err
}
