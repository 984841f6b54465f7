package event

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/db"
)

// Witness sees a transaction's events just before it commits. It can add to the
// transaction, or fail it.
type Witness func(*db.Tx, []Event) error

type witnessKey struct{}

// WithWitness calls witness for each Update under ctx that emits events.
func WithWitness(ctx context.Context, witness Witness) context.Context {
	return context.WithValue(ctx, witnessKey{}, witness)
}

func (tx *Tx) showWitness(ctx context.Context) error {
	if witness, ok := ctx.Value(witnessKey{}).(Witness); ok && len(tx.events) > 0 {
		return witness(tx.Tx, tx.events)
	}
	return nil
}
