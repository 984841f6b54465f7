package event

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// leaseLength is how long a watcher stays idle after its replica was killed.
const leaseLength = 3 * time.Second

// ErrLeaseLost says that another replica has taken a watcher over.
var ErrLeaseLost = errors.New("another replica has taken the watcher over")

// Lease is a watcher's right to write, for one pass.
type Lease struct {
	log          *Log
	name, holder string
}

// Update is Log.Update, but fails with ErrLeaseLost if another replica has taken over, and may have stored newer data.
func (lease *Lease) Update(ctx context.Context, change func(*Tx) error) error {
	return lease.update(ctx, db.Locks{}, change)
}

// UpdateFor is Log.UpdateFor under the lease.
func (lease *Lease) UpdateFor(ctx context.Context, ids []value.ID, change func(*Tx) error) error {
	return lease.update(ctx, db.Locks{IDs: ids}, change)
}

// UpdateUnlocked locks no person, and invalidates no cache by itself. It is for cursors and
// other rows that no rule reads and no cached response shows.
func (lease *Lease) UpdateUnlocked(ctx context.Context, change func(*Tx) error) error {
	return lease.update(ctx, db.Locks{None: true}, change)
}

func (lease *Lease) update(ctx context.Context, locks db.Locks, change func(*Tx) error) error {
	var held bool
	locks.First = func(tx *db.Tx) {
		held = false
		// This row lock keeps a takeover out until the commit, but not a renewal or a Trigger.
		tx.Queue(`SELECT name FROM watchers WHERE name = ? AND holder = ?`+lease.log.db.Locking("FOR KEY SHARE"),
			[]any{lease.name, lease.holder}, func(db.Scan) error { held = true; return nil })
	}
	return lease.log.UpdateWith(ctx, locks, func(tx *Tx) error {
		if !held {
			return ErrLeaseLost
		}
		return change(tx)
	})
}

// acquire takes a watcher's lease. It returns nil if the watcher is not due or another replica is running it.
func (l *Log) acquire(ctx context.Context, w Watcher) (*Lease, error) {
	lease := &Lease{log: l, name: w.Name, holder: rand.Text()}
	won, err := lease.change(ctx, func(tx *db.Tx) (db.Cond, error) {
		err := tx.Exec(`INSERT INTO watchers (name, holder, held_until, due_at) VALUES (?, '', 0, 0) ON CONFLICT DO NOTHING`, w.Name)
		return db.Where(`SET holder = ?, held_until = ?, due_at = ? WHERE name IN (SELECT name FROM watchers WHERE name = ? AND NOT `+notDue+l.db.Locking("FOR UPDATE SKIP LOCKED")+`)`,
			lease.holder, tx.Now.Add(leaseLength), tx.Now.Add(w.Every), w.Name, tx.Now, tx.Now, tx.Now.Add(w.Every)), err
	})
	if !won {
		return nil, err
	}
	return lease, nil
}

func (lease *Lease) renew(ctx context.Context) error {
	held, err := lease.change(ctx, func(tx *db.Tx) (db.Cond, error) {
		return db.Where(`SET held_until = ? WHERE name = ? AND holder = ?`, tx.Now.Add(leaseLength), lease.name, lease.holder), nil
	})
	if err == nil && !held {
		return ErrLeaseLost
	}
	return err
}

// change updates the watcher's row in the round trip that commits, and reports whether the row matched.
func (lease *Lease) change(ctx context.Context, update func(*db.Tx) (db.Cond, error)) (matched bool, err error) {
	err = lease.log.db.UpdateUnlocked(ctx, func(tx *db.Tx) error {
		clauses, err := update(tx)
		tx.Queue(`UPDATE watchers `+clauses.SQL()+` RETURNING name`, clauses.Args(), func(db.Scan) error { matched = true; return nil })
		return err
	})
	return matched && err == nil, err
}
