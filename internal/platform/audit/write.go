package audit

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
)

// Write runs a mutation and records it. mutate returns the outcome, and the operation, if any.
//
// The mutation's own transaction stores the entry, so no crash can leave a write
// without one, and it costs no extra commit. It is stored afterwards only if the
// result adds something: for a refusal, a failure or a repeat.
func (t *Trail) Write(ctx context.Context, caller auth.Caller, field string, mutate func(context.Context) (Outcome, *operation.Operation)) error {
	entry := NewEntry(caller, Write, field, Object{PersonID: caller.PersonID})
	var stored Entry
	outcome, op := mutate(event.WithBeforeCommit(ctx, func(tx *db.Tx, events []event.Event) error {
		if entry.OperationID != "" {
			return nil
		}
		next := *entry
		next.setObjectFrom(events)
		tx.AfterCommit(func() { *entry, stored = next, next })
		return next.Store(tx)
	}))
	if entry.Outcome = outcome; op != nil {
		entry.OperationID, entry.Object = op.ID, Object{cmp.Or(op.PersonID, caller.PersonID), op.SubjectID}
	}
	if *entry == stored {
		return nil
	}
	return t.db.UpdateUnlocked(context.WithoutCancel(ctx), entry.Store)
}

// setObjectFrom points the entry at the first operation in a
// transaction's events, or else at the first event's subject.
func (e *Entry) setObjectFrom(events []event.Event) {
	i := slices.IndexFunc(events, func(e event.Event) bool { return e.Kind == event.OperationUpdated })
	first := events[max(i, 0)]
	e.Object = Object{cmp.Or(first.PersonID, e.PersonID), first.SubjectID}
	if i >= 0 {
		e.OperationID, e.SubjectID = first.SubjectID, first.About
	}
}
