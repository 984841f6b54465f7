package operation

import (
	"fmt"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// save stores an operation. If clients can see a change, it also emits the event,
// and updates the parent and the writes that a review blocks.
func (e *Engine) save(tx *event.Tx, op *Operation, progressed bool) error {
	if !progressed && op.Status == op.announced {
		return e.saveQuietly(tx, op)
	}
	reviewChanged := (op.Status == NeedsReview) != (op.announced == NeedsReview)
	statusChanged := op.Status != op.announced
	announce(tx, op)
	if err := e.saveQuietly(tx, op); err != nil {
		return err
	}
	if statusChanged {
		if err := clearVendorMessages(tx, op); err != nil {
			return err
		}
		if err := e.notifyObservers(tx, op); err != nil {
			return err
		}
	}
	if reviewChanged && op.lane != "" {
		if err := updateReviewTask(tx, op); err != nil {
			return err
		}
		if err := e.updateBlockedWrites(tx, op); err != nil {
			return err
		}
	}
	return e.updateParent(tx, op)
}

func (e *Engine) updateParent(tx *event.Tx, op *Operation) error {
	if op.ParentID == "" {
		return nil
	}
	parent, err := operations.Get(tx, op.ParentID)
	if err != nil {
		return err
	}
	if err := parent.aggregateStored(tx); err != nil {
		return err
	}
	return e.save(tx, parent, !op.staffOnly)
}

// aggregateStored is aggregate for stored steps. While some are unfinished it reads only a few of
// each status, so that the total work stays linear in the number of steps.
func (op *Operation) aggregateStored(r db.Reader) error {
	const sampledErrors = 20
	var samples []db.Subquery
	for _, status := range []Status{Queued, Running, NeedsReview, AwaitingStaff, Succeeded, PartiallySucceeded, Failed, Cancelled} {
		limit := sampledErrors
		if status == Queued || status == Succeeded {
			limit = 1
		}
		samples = append(samples, db.Subquery{Cond: db.Where(fmt.Sprintf(`SELECT id FROM (SELECT id FROM operations
			WHERE parent_id = ? AND status = '%s' AND retried_as IS NULL ORDER BY sequence LIMIT %d) AS sample`, status, limit), op.ID)})
	}
	steps, err := operations.All(r, db.Among("id", samples...), db.Asc("sequence"))
	if err == nil && !slices.ContainsFunc(steps, func(step *Operation) bool { return !step.Status.Finished() }) {
		steps, err = operations.All(r, db.Eq("parent_id", op.ID), db.Asc("sequence"))
	}
	if err == nil {
		op.aggregate(steps)
	}
	return err
}

// saveQuietly stores an operation without an event. It is a compare-and-set, so
// that even a mistake in the locks cannot send a write twice.
func (e *Engine) saveQuietly(tx *event.Tx, op *Operation) error {
	op.revision++
	return operations.UpdateIf(tx.Tx, op, db.Eq("revision", op.revision-1))
}

func announce(tx *event.Tx, op *Operation) {
	op.announced, op.UpdatedAt = op.Status, tx.Now
	emit(tx, op)
}

func emit(tx *event.Tx, op *Operation) {
	tx.Emit(event.Event{
		Kind: event.OperationUpdated, SubjectID: op.ID, PersonID: op.PersonID, About: op.SubjectID,
		Status: new(string(op.Status)), StaffOnly: op.staffOnly,
	})
}

// updateBlockedWrites emits events for the later writes in a lane when a review starts or ends. The
// time that they waited for the review does not count towards their expiry.
func (e *Engine) updateBlockedWrites(tx *event.Tx, op *Operation) error {
	followers, err := operations.All(tx, db.Where("lane = ? AND sequence > ? AND "+blocksLane, op.lane, op.Sequence), db.Asc("sequence"))
	for _, follower := range followers {
		emit(tx, follower)
		if op.Status == NeedsReview || follower.phase != phaseSend {
			continue
		}
		follower.waitingSince, follower.expiresAt = tx.Now, tx.Now.Add(e.options.Expiry)
		if err := e.saveQuietly(tx, follower); err != nil {
			return err
		}
	}
	return err
}

// aggregate sets a parent's status and errors from its steps. A retry replaces the step that it repeats. If the
// customer sees no step, their change took effect at once, so the parent is at worst PARTIALLY_SUCCEEDED.
func (op *Operation) aggregate(steps []*Operation) {
	steps = slices.DeleteFunc(slices.Clone(steps), func(step *Operation) bool { return step.RetriedAsID != "" })
	count, hidden := map[Status]int{}, 0
	op.Errors = nil
	for _, step := range steps {
		count[step.Status]++
		if op.staffOnly || !step.staffOnly {
			op.Errors = slices.Concat(op.Errors, step.Errors)
		} else {
			hidden++
		}
	}
	switch all := len(steps); {
	case count[NeedsReview] > 0:
		op.Status = NeedsReview
	case count[Queued] == all:
		op.Status = Queued
	case count[Queued]+count[Running] > 0:
		op.Status = Running
	case count[AwaitingStaff] > 0:
		op.Status = AwaitingStaff
	case count[Succeeded] == all:
		op.Status = Succeeded
	case count[Succeeded]+count[PartiallySucceeded] > 0 || hidden == all:
		op.Status = PartiallySucceeded
	case count[Cancelled] == all:
		op.Status = Cancelled
	default:
		op.Status = Failed
	}
}
