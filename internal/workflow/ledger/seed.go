package ledger

import (
	"time"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Seed stores a person's ledger as the gateway would have at a time in the past. It is for the sandbox.
func Seed(tx *event.Tx, personID value.ID, at time.Time, invoices ...*parking.Debt) error {
	return (&Service{db: tx.DB()}).storeAccount(tx, personID, at, invoices)
}

// MarkSwept records that the invoice sweep has just run. A seeded database does not need it.
func MarkSwept(tx *event.Tx) error {
	if err := db.SetMetadata(tx.Tx, fullSweepKey, value.Today(tx.Now).String()); err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO watchers (name, holder, held_until, due_at, succeeded_at) VALUES (?, '', 0, ?, ?)`, sweepWatcher, tx.Now.Add(sweepEvery), tx.Now)
}
