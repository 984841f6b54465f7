package operation

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// await returns the operation when waiting longer is of no use, or the time is up.
func (e *Engine) await(ctx context.Context, id value.ID) (*Operation, error) {
	changed, stop := e.log.Listen(id)
	defer stop()
	// Not every reason to stop waiting raises an event of this operation: a lost
	// answer leaves it RUNNING, and what stalls may be the write ahead of it.
	poll := time.NewTicker(event.PollInterval)
	defer poll.Stop()
	timeUp := time.After(e.options.Wait)
	for last := false; ; {
		op, err := operations.Get(e.db.Read(ctx), id)
		if err != nil {
			return nil, err
		}
		resting, err := e.resting(e.db.Read(ctx), op)
		if err != nil {
			return nil, err
		}
		if resting || last {
			// Whoever hears of this status must find the cache abreast of it.
			return op, e.log.CatchUp(ctx)
		}
		select {
		case <-changed:
		case <-poll.C:
		case <-timeUp:
			last = true
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// resting reports whether an operation has ended or is waiting for something slow.
func (e *Engine) resting(r db.Reader, op *Operation) (bool, error) {
	switch op.phase {
	case phaseSending, phaseFollow:
		return false, nil
	case phaseSend:
		if op.AttemptCount > 0 {
			return true, nil
		}
		stuck, err := operations.Count(r, db.Where("lane = ? AND sequence < ? AND "+holdsLane+
			" AND (phase IN ('look-up', 'review') OR (phase = 'send' AND attempt > 0))", op.lane, op.Sequence))
		return stuck > 0, err
	case phaseSteps:
		steps, err := operations.All(r, db.Eq("parent_id", op.ID), db.Asc("sequence"))
		for _, step := range steps {
			if resting, err := e.resting(r, step); !resting {
				return false, err
			}
		}
		// The steps may have moved on since the parent was read.
		op.sumUp(steps)
		return true, err
	default:
		return true, nil
	}
}
