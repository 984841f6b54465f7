package operation

import (
	"bytes"
	"context"
	"errors"
	"reflect"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// result is the change that a job must store, if the job still owns the operation.
type result struct {
	stillOwned func(*Operation) bool
	change     func(*event.Tx, *Operation) error
}

// record commits a job's result, and returns the updated operation, or nil, and whether a later write waits in
// its lane. The result exists only in memory, so record waits while the database is down or full. If a working
// database refuses it, the write goes to review with the vendor's answer.
func (e *Engine) record(stopping context.Context, claimed *Operation, r result) (op *Operation, hasSuccessor bool) {
	commit := func(change func(*event.Tx, *Operation) error) error {
		locks := claimed.locks()
		locks.First = func(tx *db.Tx) {
			operations.QueueFind(tx, &op, db.Eq("id", claimed.ID))
			tx.Queue(`SELECT 1 FROM operations WHERE lane = ? AND sequence > ? AND `+blocksLane+` LIMIT 1`,
				[]any{claimed.lane, claimed.Sequence}, func(db.Scan) error { hasSuccessor = true; return nil })
		}
		return e.log.UpdateWith(context.WithoutCancel(stopping), locks, func(tx *event.Tx) error {
			if op == nil || !r.stillOwned(op) {
				op = nil
				return nil
			}
			tx.ActAs(op.RequestedBy, op.RequestedAs)
			progressed := !reflect.DeepEqual(op.Progress, claimed.Progress) || op.phase == phaseFollow && !bytes.Equal(op.output, claimed.output)
			op.output, op.Progress, op.claimedAt = claimed.output, claimed.Progress, claimed.claimedAt
			if err := change(tx, op); err != nil {
				return err
			}
			return e.save(tx, op, progressed)
		})
	}
	err := commit(r.change)
	for wait := 100 * time.Millisecond; err != nil && wait < 5*time.Second; {
		time.Sleep(wait) // Also at shutdown, which must not use up the tries at once.
		if !db.IsStorageFailure(err) || stopping.Err() != nil {
			wait *= 2
		}
		e.awaitDatabase(stopping, claimed)
		err = commit(r.change)
	}
	if err == nil {
		return op, hasSuccessor
	}
	err = errors.Join(err, commit(func(tx *event.Tx, op *Operation) error {
		tx.Invalidate(op.tags...)
		unanswered := op.phase == phaseSending
		if moveToReview(op); unanswered {
			return endAttempt(tx, op, OutcomeUnknown, nil)
		}
		return nil
	}))
	e.logger.ErrorContext(stopping, "cannot store a vendor's answer", "operation", claimed.ID, "error", err)
	return nil, hasSuccessor
}

// awaitDatabase returns when the database takes writes, or the process is stopping.
func (e *Engine) awaitDatabase(stopping context.Context, op *Operation) {
	for warned := false; ; warned = true {
		err := e.db.CheckWritable(stopping)
		if err == nil || stopping.Err() != nil {
			return
		}
		if !warned {
			e.logger.WarnContext(stopping, "keeping a vendor's answer until the database is back", "operation", op.ID, "error", err)
		}
		pause(stopping, event.PollInterval)
	}
}
