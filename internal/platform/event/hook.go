package event

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/db"
)

// BeforeCommit sees a transaction's events just before it commits. It can add to the
// transaction, or fail it. The transaction may still fail, or run again.
type BeforeCommit func(*db.Tx, []Event) error

type beforeCommitKey struct{}

// WithBeforeCommit calls hook for each Update under ctx that emits events.
func WithBeforeCommit(ctx context.Context, hook BeforeCommit) context.Context {
	return context.WithValue(ctx, beforeCommitKey{}, hook)
}

func (tx *Tx) callBeforeCommit(ctx context.Context) error {
	if hook, ok := ctx.Value(beforeCommitKey{}).(BeforeCommit); ok && len(tx.events) > 0 {
		return hook(tx.Tx, tx.events)
	}
	return nil
}
