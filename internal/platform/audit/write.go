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

// Write runs a mutation, which returns its outcome and its operation, if any.
//
// The entry is stored by the mutation's own transaction, so no crash can leave a
// write without one, and it costs no commit. It is stored afterwards only where
// the answer says more: for a refusal, a failure or a repeat.
func (t *Trail) Write(ctx context.Context, caller auth.Caller, field string, mutate func(context.Context) (Outcome, *operation.Operation)) error {
	entry := NewEntry(caller, Write, field, Object{PersonID: caller.PersonID})
	var stored Entry
	outcome, op := mutate(event.WithBeforeCommit(ctx, func(tx *db.Tx, events []event.Event) error {
		if entry.OperationID != "" {
			return nil
		}
		next := *entry
		next.learnFrom(events)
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

// learnFrom names the first operation that a transaction announces, or else its first object.
func (e *Entry) learnFrom(events []event.Event) {
	i := slices.IndexFunc(events, func(e event.Event) bool { return e.Kind == event.OperationUpdated })
	first := events[max(i, 0)]
	e.Object = Object{cmp.Or(first.PersonID, e.PersonID), first.SubjectID}
	if i >= 0 {
		e.OperationID, e.SubjectID = first.SubjectID, first.About
	}
}
