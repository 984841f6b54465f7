package db

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Tx is a write transaction.
type Tx struct {
	session
	// Now is the time at which the transaction had the database to itself.
	Now time.Time

	written []value.ID
}

// Context is that of the work that began the transaction, for its values.
func (tx *Tx) Context() context.Context { return tx.ctx }

// Written returns the ids among the arguments of the statements that have changed rows.
func (tx *Tx) Written() []value.ID { return tx.written }

// Exec runs a statement.
func (tx *Tx) Exec(query string, args ...any) error {
	_, err := tx.ExecCount(query, args...)
	return err
}

// ExecCount runs a statement and returns how many rows it changed.
func (tx *Tx) ExecCount(query string, args ...any) (int64, error) {
	query, converted, err := tx.prepare(query, args)
	if err != nil {
		return 0, err
	}
	result, err := tx.on.ExecContext(tx.ctx, query, converted...)
	if err != nil {
		return 0, failed(query, err)
	}
	count, err := result.RowsAffected()
	if count > 0 {
		tx.noteWritten(args)
	}
	return count, err
}

func (tx *Tx) noteWritten(args []any) {
	for _, arg := range args {
		var id value.ID
		switch arg := arg.(type) {
		case value.ID:
			id = arg
		case *value.ID:
			id = value.OrZero(arg)
		case **value.ID:
			id = value.OrZero(*arg)
		case blankField[value.ID]:
			id = *arg.field
		}
		if id != "" {
			tx.written = append(tx.written, id)
		}
	}
}
