package operation

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// clockSkew is how far replicas' clocks may differ. Others wait that much longer
// than the sender's own deadline.
const clockSkew = time.Second

func (e *Engine) claimAndWork(j *job) {
	op, err := e.claim(j)
	if op != nil {
		e.work(j, op)
		return
	}
	defer j.end()
	if j.freeWorker(); err == nil || j.stopping.Err() != nil {
		return
	}
	if !errors.Is(err, db.ErrBusy) {
		e.logger.Error("cannot claim an operation", "operation", j.id, "error", err)
	}
	pause(j.stopping, time.Second) // Others get the worker meanwhile.
}

// claim reserves a due operation for this job. It returns nil if the operation
// is no longer due, as when another replica was faster.
func (e *Engine) claim(j *job) (*Operation, error) {
	return e.changeDue(j.stopping, j.q, j.entry, func(tx *event.Tx, op *Operation) error {
		if err := e.takeOver(tx, op); err != nil {
			return err
		}
		if op.phase == phaseSend {
			op.AttemptCount++
			op.phase, op.Status = phaseSending, Running
			if err := startAttempt(tx, op); err != nil {
				return err
			}
		}
		j.setDeadline(tx, op)
		// Retries stay quiet, or an outage would fill the log.
		if op.phase == phaseSending && op.AttemptCount > 1 {
			return e.saveQuietly(tx, op)
		}
		return e.save(tx, op, false)
	})
}

// changeDue changes an operation if it is still due. It does not wait for a person who stays locked.
func (e *Engine) changeDue(ctx context.Context, q *queue, due entry, change func(*event.Tx, *Operation) error) (op *Operation, err error) {
	locks := db.Locks{IDs: []value.ID{cmp.Or(due.personID, "operations of nobody")}, NoWait: true, First: func(tx *db.Tx) {
		operations.QueueFind(tx, &op, db.Eq("id", due.id), e.isDue(q))
	}}
	err = e.log.UpdateWith(ctx, locks, func(tx *event.Tx) error {
		if op == nil {
			return nil
		}
		tx.ActAs(op.RequestedBy, op.RequestedAs)
		return change(tx, op)
	})
	if err != nil {
		return nil, err
	}
	return op, nil
}

// takeOver ends the attempt of a sender that died or cannot reach the database. Its outcome is unknown.
func (e *Engine) takeOver(tx *event.Tx, op *Operation) error {
	if op.phase != phaseSending {
		return nil
	}
	tx.Invalidate(op.tags...)
	e.moveToLookUp(tx, op)
	return endAttempt(tx, op, OutcomeUnknown, nil)
}
