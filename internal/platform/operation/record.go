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

// record commits a turn's result if the operation is still the turn's own. The
// result exists nowhere else, so it outwaits a database that is down. If one
// that is up will not store it, a person gets the write with what the vendor answered.
func (e *Engine) record(stopping context.Context, claimed *Operation, stillOurs func(*Operation) bool, change func(*event.Tx, *Operation) error) {
	commit := func(change func(*event.Tx, *Operation) error) error {
		return e.log.Update(context.WithoutCancel(stopping), func(tx *event.Tx) error {
			op, err := operations.Get(tx, claimed.ID)
			if err != nil || !stillOurs(op) {
				return err
			}
			progressed := !reflect.DeepEqual(op.Progress, claimed.Progress) || op.phase == phaseFollow && !bytes.Equal(op.output, claimed.output)
			op.output, op.Progress, op.claimedAt = claimed.output, claimed.Progress, claimed.claimedAt
			if err := change(tx, op); err != nil {
				return err
			}
			return e.save(tx, op, progressed)
		})
	}
	err := commit(change)
	for wait := 100 * time.Millisecond; err != nil && wait < 5*time.Second; wait *= 2 {
		time.Sleep(wait) // Also at shutdown, which must not use up the tries at once.
		e.awaitDatabase(stopping, claimed)
		err = commit(change)
	}
	if err != nil {
		err = errors.Join(err, commit(func(tx *event.Tx, op *Operation) error {
			tx.Invalidate(op.tags...)
			unanswered := op.phase == phaseSending
			if toReview(op); unanswered {
				return endAttempt(tx, op, OutcomeUnknown, nil)
			}
			return nil
		}))
		e.logger.ErrorContext(stopping, "cannot store a vendor's answer", "operation", claimed.ID, "error", err)
	}
}

// awaitDatabase returns when the database takes transactions, or the process is stopping.
func (e *Engine) awaitDatabase(stopping context.Context, op *Operation) {
	for warned := false; ; warned = true {
		err := e.db.Update(stopping, func(*db.Tx) error { return nil })
		if err == nil || stopping.Err() != nil {
			return
		}
		if !warned {
			e.logger.WarnContext(stopping, "keeping a vendor's answer until the database is back", "operation", op.ID, "error", err)
		}
		pause(stopping, event.PollInterval)
	}
}
