package db

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"
)

// ErrChanged says that a row no longer met the condition of UpdateIf.
var ErrChanged = errors.New("another transaction has changed the row")

// Tx is a write transaction. On PostgreSQL it sends statements only when it needs
// an answer, so the error of an Exec may come from a later read, or from the commit.
type Tx struct {
	session
	// Now is the time at which the transaction had its locks.
	Now time.Time

	lockState
	tracking
	// pipeline is nil on SQLite.
	pipeline     *pipeline
	wrote        bool
	metadataRead []string
	// deferredErr is the first failure of Queue.
	deferredErr error
	committing  bool
	atCommit    []func() error
	afterCommit []func()
}

func (db *DB) newTx(ctx context.Context, locks Locks) *Tx {
	return &Tx{session: session{ctx: ctx, db: db}, Now: db.Now(), lockState: newLockState(locks)}
}

// Context is that of the work that began the transaction, for its values.
func (tx *Tx) Context() context.Context { return tx.ctx }

// Each implements Reader.
func (tx *Tx) Each(query string, args []any, row func(Scan) error) error {
	if verb := strings.TrimSpace(query); !strings.HasPrefix(verb, "SELECT") && !strings.HasPrefix(verb, "WITH") {
		tx.wrote = true
	}
	if tx.pipeline == nil {
		return tx.session.Each(query, args, row)
	}
	if err := tx.send(query, args, row); err != nil {
		return err
	}
	return tx.pipeline.flush(tx.ctx)
}

// Queue is Each without a round trip of its own: row has been called by the time
// that the next read or the commit returns. A failure fails the transaction.
func (tx *Tx) Queue(query string, args []any, row func(Scan) error) {
	run := tx.send
	if tx.pipeline == nil {
		run = tx.session.Each
	}
	tx.deferredErr = cmp.Or(tx.deferredErr, run(query, args, row))
}

// Flush sends the queued statements, and reads their results.
func (tx *Tx) Flush() error {
	if tx.deferredErr != nil || tx.pipeline == nil {
		return tx.deferredErr
	}
	return tx.pipeline.flush(tx.ctx)
}

func (tx *Tx) send(query string, args []any, row func(Scan) error) error {
	query, args, err := tx.prepare(query, args)
	if err != nil {
		return err
	}
	if tx.pipeline.add(query, args, row); tx.pipeline.batch.Len() >= maxQueued && !tx.committing {
		return tx.pipeline.flush(tx.ctx)
	}
	return tx.pipeline.err
}

// Exec runs a statement.
func (tx *Tx) Exec(query string, args ...any) error {
	if tx.pipeline == nil || len(args) == 0 {
		_, err := tx.ExecCount(query, args...)
		return err
	}
	tx.wrote = true
	return tx.send(query, args, nil)
}

// ExecCount runs a statement and returns how many rows it changed.
func (tx *Tx) ExecCount(query string, args ...any) (count int64, err error) {
	if query, args, err = tx.prepare(query, args); err != nil {
		return 0, err
	}
	defer func() { tx.wrote = tx.wrote || count > 0 }()
	switch {
	case tx.pipeline == nil:
		result, err := tx.on.ExecContext(tx.ctx, query, args...)
		if err != nil {
			return 0, failed(query, err)
		}
		return result.RowsAffected()
	case len(args) == 0:
		err = tx.pipeline.script(tx.ctx, query)
	default:
		tx.pipeline.add(query, args, nil)
		err = tx.pipeline.flush(tx.ctx)
	}
	return tx.pipeline.changed, err
}

// execOne fails the transaction unless the statement changes a row.
func (tx *Tx) execOne(query string, args []any) error {
	if tx.pipeline != nil {
		// The server must find the fault itself, since the commit may be in the same round trip.
		return tx.Exec(`WITH changed AS (`+query+` RETURNING 1) SELECT 1 / COUNT(*) FROM changed`, args...)
	}
	count, err := tx.ExecCount(query, args...)
	if err == nil && count == 0 {
		return ErrChanged
	}
	return err
}

// AtCommit runs last in the transaction. It must need no answer, so that the rows
// that it changes are locked only while the server commits, and not across a round trip.
func (tx *Tx) AtCommit(write func() error) { tx.atCommit = append(tx.atCommit, write) }

// AfterCommit runs once the transaction has committed, before Update returns.
func (tx *Tx) AfterCommit(then func()) { tx.afterCommit = append(tx.afterCommit, then) }

func (tx *Tx) finish() error {
	tx.committing = true
	for _, write := range tx.atCommit {
		if err := write(); err != nil {
			return err
		}
	}
	return tx.deferredErr
}

// Locking returns a row-locking clause such as "FOR UPDATE SKIP LOCKED", or "" on SQLite, which needs none.
func (db *DB) Locking(clause string) string {
	if db.Shared() {
		return " " + clause
	}
	return ""
}

// DB returns the database, for what it says about itself. Reads through it are outside the transaction.
func (tx *Tx) DB() *DB { return tx.db }
