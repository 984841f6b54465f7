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
	transactionTimeout = time.Minute
	// A group takes no further member once it has this many, or has been open this long.
	maxGroupSize = 32
	maxGroupAge  = 10 * time.Millisecond
)

var errPanicked = errors.New("a transaction panicked")

// queue lets this process's transactions take turns. One that ends while the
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

// Update runs change in a transaction, and commits unless it returns an error.
// Once the transaction has begun, cancelling ctx does not interrupt it.
func (db *DB) Update(ctx context.Context, change func(*Tx) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	// SQLite gives up on a lock by itself, and would pay for a deadline with a goroutine for each statement.
	if db.Shared() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, transactionTimeout)
		defer cancel()
	}
	g, err := db.takeTurn(ctx, change)
	if g == nil {
		return err
	}
	// A refusal waits too: it may rest on what an earlier member wrote.
	<-g.ended
	return cmp.Or(g.err, err)
}

// takeTurn returns the group on whose commit the outcome depends, if any.
func (db *DB) takeTurn(ctx context.Context, change func(*Tx) error) (g *commitGroup, err error) {
	q := &db.queue
	q.waiting.Add(1)
	q.turn.Lock()
	defer q.turn.Unlock()
	q.waiting.Add(-1)

	if q.open == nil {
		if q.open, err = db.begin(ctx); err != nil {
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
	err, broken = g.run(&Tx{session: session{ctx: ctx, db: db, on: g.tx}, Now: db.Now()}, change)
	return g, err
}

func (db *DB) begin(ctx context.Context) (*commitGroup, error) {
	tx, err := db.writes.BeginTx(ctx, nil)
	if err != nil {
		return nil, fmt.Errorf("begin a transaction: %w", err)
	}
	if db.Shared() {
		if _, err := tx.ExecContext(ctx, takeWriteLock); err != nil {
			_ = tx.Rollback() // The connection may be gone.
			return nil, fmt.Errorf("wait for other replicas' transactions: %w", err)
		}
	}
	return &commitGroup{tx: tx, began: time.Now(), ended: make(chan struct{})}, nil
}

// run returns the member's own failure, and one that takes the whole group with it.
func (g *commitGroup) run(tx *Tx, change func(*Tx) error) (own, broken error) {
	if g.members++; g.members == 1 {
		return nil, change(tx) // The first has nobody's work to spare.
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
