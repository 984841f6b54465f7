package db

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	transactionTimeout = time.Minute
	// noWaitTimeout bounds a NoWait transaction's wait behind others of this process.
	noWaitTimeout = 500 * time.Millisecond
	// maxRuns is how often a transaction runs with locks by name before it takes the global lock.
	maxRuns = 3

	// A replica that freezes in a transaction loses it after 10 s. A wait for a lock is
	// short and repeated, because a request for the global lock blocks all later ones.
	setLimits = `SELECT set_config('idle_in_transaction_session_timeout', '10s', true), set_config('lock_timeout', '200ms', true)`
	// The number is arbitrary. Transactions that lock by name hold it in shared mode.
	takeGlobalLock  = `, pg_advisory_xact_lock(7305804385)`
	shareGlobalLock = `, pg_advisory_xact_lock_shared(7305804385)`
	listedNames     = `SELECT json_array_elements_text(CAST(CAST(? AS TEXT) AS JSON)) AS name`
)

// updatePostgres runs change until it has run under all the locks that it needs.
func (db *DB) updatePostgres(ctx context.Context, locks Locks, change func(*Tx) error) (*Tx, error) {
	ctx, cancel := context.WithTimeout(ctx, transactionTimeout)
	defer cancel()
	if !locks.None {
		release, err := db.lockLocally(ctx, locks)
		if err != nil {
			return nil, err
		}
		defer release()
	}
	for run := 1; ; run++ {
		tx, err := db.beginPostgres(ctx, locks)
		if err != nil {
			return nil, err
		}
		if err = tx.run(change); err == nil || tx.global {
			return tx, err
		}
		// After a race for a unique value, the next run's own check finds the winner.
		code := codeOf(tx.pipeline.err)
		raced := !tx.unlocked && (code == uniqueViolation || code == deadlockDetected)
		if !raced && len(tx.missing) == 0 && !tx.needsGlobal {
			return nil, err
		}
		locks.None, locks.IDs = false, slices.Concat(locks.IDs, slices.Collect(maps.Keys(tx.held)), tx.missing)
		if tx.needsGlobal || run == maxRuns {
			locks.IDs = nil
		}
	}
}

func (db *DB) lockLocally(ctx context.Context, locks Locks) (release func(), err error) {
	var id value.ID
	if !locks.global() {
		id = db.stored(slices.Min(locks.IDs))
	}
	if locks.NoWait {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, noWaitTimeout)
		defer cancel()
	}
	if release, err = db.localLocks.lock(ctx, id); err != nil {
		return nil, ErrBusy
	}
	return release, nil
}

// beginPostgres returns a transaction that holds its locks.
func (db *DB) beginPostgres(ctx context.Context, locks Locks) (*Tx, error) {
	for pause, reconnected := time.Duration(0), false; ; {
		conn, err := db.pool.Acquire(ctx)
		if err != nil {
			return nil, fmt.Errorf("begin a transaction: %w", err)
		}
		tx := db.newTx(ctx, locks)
		tx.pipeline = &pipeline{conn: conn, keys: db.keys}
		if err = tx.begin(locks); err == nil {
			return tx, nil
		}
		dead := conn.Conn().IsClosed()
		tx.pipeline.close(ctx)
		switch code := codeOf(err); {
		case dead && !reconnected:
			db.pool.Reset()
			reconnected = true
		case code != lockNotAvailable && code != deadlockDetected:
			return nil, err
		case locks.NoWait:
			return nil, ErrBusy
		default:
			// During the pause, others can use the connection and get their locks.
			time.Sleep(pause)
			pause = min(pause+50*time.Millisecond, 500*time.Millisecond)
		}
	}
}

func (tx *Tx) begin(locks Locks) error {
	// Each statement must see what was committed while the transaction waited for its locks.
	tx.pipeline.add(`BEGIN ISOLATION LEVEL READ COMMITTED`, nil, nil)
	switch {
	case tx.unlocked:
		tx.pipeline.add(setLimits, nil, nil)
	case tx.global:
		tx.pipeline.add(setLimits+takeGlobalLock, nil, nil)
	default:
		tx.pipeline.add(setLimits+shareGlobalLock, nil, nil)
		names, owners := tx.db.resolve(locks.IDs)
		all, err := nameList(names)
		if err != nil {
			return err
		}
		if owners.sql != "" {
			all = Where(all.sql+" UNION "+owners.sql, append(all.args, owners.args...)...)
		}
		// Locks are taken in sorted order, which prevents deadlocks. A lock's result is empty text.
		tx.Queue(`SELECT name || CAST(pg_advisory_xact_lock(hashtextextended(name, 0)) AS TEXT) FROM (`+all.sql+` ORDER BY 1) AS names`, all.args, tx.hold)
	}
	tx.pipeline.add(`SET LOCAL lock_timeout = 0`, nil, nil)
	if locks.First != nil {
		locks.First(tx)
	}
	err := tx.Flush()
	tx.Now = tx.db.Now()
	return err
}

func nameList(names []value.ID) (Cond, error) {
	for _, name := range names {
		if _, err := columnValue(name); err != nil {
			return Cond{}, err
		}
	}
	list, err := json.Marshal(append([]value.ID{}, names...))
	return Where(listedNames, string(list)), err
}

// tryLocks does not wait, since these locks are out of order.
func (tx *Tx) tryLocks(names []value.ID) (taken bool, err error) {
	list, err := nameList(names)
	if err != nil {
		return false, err
	}
	return Value[bool](tx, `SELECT bool_and(pg_try_advisory_xact_lock(hashtextextended(name, 0))) FROM (`+list.sql+`) AS names`, list.args...)
}

func (tx *Tx) run(change func(*Tx) error) error {
	defer tx.pipeline.close(tx.ctx)
	if err := change(tx); err != nil {
		return err
	}
	if err := tx.checkLocks(); err != nil {
		return err
	}
	if tx.pipeline.batch.Len() > maxQueuedAtCommit {
		if err := tx.pipeline.flush(tx.ctx); err != nil {
			return err
		}
	}
	if err := tx.finish(); err != nil {
		return err
	}
	tx.pipeline.add(`COMMIT`, nil, nil)
	return tx.pipeline.flush(tx.ctx)
}
