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
	// expiryBatch is how many held operations one poll of the queue ends.
	expiryBatch = 100
	// expiryInterval limits how often a held queue is searched for them, which reads all of it.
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

// reachable probes a vendor that is failing, so that no write has to.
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

// heldSince reports whether the queue has been found held after an instant, and still is.
func (q *queue) heldSince(instant time.Time) bool {
	return q != nil && q.failing() && (q.Health().HeldBackFor > event.PollInterval || q.unreachableAt.Load() > instant.UnixNano())
}

// expireHeld ends the operations whose time has run out while their vendor cannot be reached.
func (e *Engine) expireHeld(ctx context.Context, q *queue) error {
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
