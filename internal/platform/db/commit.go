package db

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// A group takes no further member once it has this many, or has been open this long.
	maxGroupSize = 32
	maxGroupAge  = 10 * time.Millisecond
)

var errPanicked = errors.New("a transaction panicked")

// queue runs SQLite's transactions one at a time. One that ends while the
// next is waiting leaves the commit to it, so that they share one wait for the disk.
type queue struct {
	waiting atomic.Int64
	turn    sync.Mutex
	open    *commitGroup
}

// commitGroup is the transactions that one commit will store. Each has a savepoint, and so fails alone.
type commitGroup struct {
	tx      *sql.Tx
	began   time.Time
	members int

	ended chan struct{}
	err   error // set before ended is closed
}

// updateSQLite takes no locks, since the database has one writer.
func (db *DB) updateSQLite(ctx context.Context, locks Locks, change func(*Tx) error) (*Tx, error) {
	tx := db.newTx(ctx, locks)
	g, err := db.takeTurn(tx, func(tx *Tx) error {
		names, owners := db.resolve(locks.IDs)
		for _, name := range names {
			tx.held[name] = true
		}
		if owners.sql != "" && !tx.global {
			tx.Queue(owners.sql, owners.args, tx.hold)
		}
		if locks.First != nil {
			locks.First(tx)
		}
		if tx.deferredErr != nil {
			return tx.deferredErr
		}
		if err := change(tx); err != nil {
			return err
		}
		return tx.finish()
	})
	if g == nil {
		return nil, err
	}
	// A failed transaction waits too, since its error may depend on what an earlier one wrote.
	<-g.ended
	return tx, cmp.Or(g.err, err)
}

// takeTurn returns the group on whose commit the outcome depends, if any.
func (db *DB) takeTurn(tx *Tx, change func(*Tx) error) (g *commitGroup, err error) {
	q := &db.queue
	q.waiting.Add(1)
	q.turn.Lock()
	defer q.turn.Unlock()
	q.waiting.Add(-1)

	if q.open == nil {
		if q.open, err = db.begin(tx.ctx); err != nil {
			return nil, err
		}
	}
	g = q.open
	broken := errPanicked
	defer func() {
		if broken != nil || q.waiting.Load() == 0 || g.members == maxGroupSize || time.Since(g.began) > maxGroupAge {
			q.open = nil
			g.end(broken)
		}
	}()
	tx.on, tx.Now = g.tx, db.Now()
	err, broken = g.run(tx, change)
	return g, err
}

func (db *DB) begin(ctx context.Context) (*commitGroup, error) {
	tx, err := db.writes.BeginTx(ctx, nil)
	if err != nil {
		return nil, fmt.Errorf("begin a transaction: %w", err)
	}
	return &commitGroup{tx: tx, began: time.Now(), ended: make(chan struct{})}, nil
}

// run runs one transaction of the group. own fails only that one, and broken fails the whole group.
func (g *commitGroup) run(tx *Tx, change func(*Tx) error) (own, broken error) {
	if g.members++; g.members == 1 {
		return nil, change(tx) // The first needs no savepoint.
	}
	exec := func(statement string) error {
		if _, err := g.tx.ExecContext(tx.ctx, statement); err != nil {
			return failed(statement, err)
		}
		return nil
	}
	if err := exec(`SAVEPOINT member`); err != nil {
		return nil, err
	}
	if own = change(tx); own != nil {
		broken = exec(`ROLLBACK TO member`)
	}
	return own, cmp.Or(broken, exec(`RELEASE member`))
}

func (g *commitGroup) end(broken error) {
	defer close(g.ended)
	if g.err = broken; broken != nil {
		_ = g.tx.Rollback() // The database may have done so already.
	} else if err := g.tx.Commit(); err != nil {
		g.err = fmt.Errorf("commit: %w", err)
	}
}
