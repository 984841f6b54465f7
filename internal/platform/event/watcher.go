package event

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// leaseLength is how long a watcher stays idle after its replica was killed.
const leaseLength = 3 * time.Second

// ErrLeaseLost says that another replica has taken a watcher over.
var ErrLeaseLost = errors.New("another replica has taken the watcher over")

// Watcher is recurring work that one replica at a time does.
type Watcher struct {
	// Name is unique and stored.
	Name string
	// FeedOf is set where each pass reads a vendor's news.
	FeedOf value.Vendor
	// Every is the time from the start of one pass to the next.
	Every time.Duration
	// Pass stores what it learns through the lease, and only then acknowledges it
	// to the vendor. It must tolerate seeing the same news twice.
	Pass func(context.Context, *Lease) error
}

// Lease is a watcher's right to write, for one pass.
type Lease struct {
	log          *Log
	name, holder string
}

// Update is Log.Update, but fails with ErrLeaseLost instead of storing news that
// another replica may have overtaken.
func (lease *Lease) Update(ctx context.Context, change func(*Tx) error) error {
	return lease.log.Update(ctx, func(tx *Tx) error {
		held, err := tx.ExecCount(`UPDATE watchers SET held_until = ? WHERE name = ? AND holder = ?`,
			tx.Now.Add(leaseLength), lease.name, lease.holder)
		if err != nil {
			return err
		}
		if held == 0 {
			return ErrLeaseLost
		}
		return change(tx)
	})
}

// Trigger makes a watcher's next pass due when the transaction commits.
func (tx *Tx) Trigger(watcher string) error {
	tx.triggered = true
	return tx.Exec(`UPDATE watchers SET due_at = 0 WHERE name = ?`, watcher)
}

// Successes returns when each watcher's pass last succeeded, on any replica.
func (l *Log) Successes(ctx context.Context) (map[string]time.Time, error) {
	successes := map[string]time.Time{}
	err := l.db.Read(ctx).Each(`SELECT name, succeeded_at FROM watchers WHERE succeeded_at IS NOT NULL`, nil, func(scan db.Scan) error {
		var name string
		var at time.Time
		err := scan(&name, &at)
		successes[name] = at
		return err
	})
	return successes, err
}

// Watch takes this replica's turns at a watcher until ctx ends. A pass that is
// under way then is cancelled, as a crash would: what it has not stored it has
// not acknowledged.
func (l *Log) Watch(ctx context.Context, w Watcher) {
	poll := time.NewTicker(PollInterval)
	defer poll.Stop()
	for failing := false; ; {
		triggered := l.watchersWake.Next()
		ran, err := l.takeTurn(ctx, w)
		if err != nil && !failing && ctx.Err() == nil {
			l.logger.Warn("watcher failed; it keeps trying", "watcher", w.Name, "error", err)
		}
		if ran || err != nil {
			failing = err != nil
		}
		select {
		case <-ctx.Done():
			return
		case <-poll.C:
		case <-triggered:
		}
	}
}

func (l *Log) takeTurn(ctx context.Context, w Watcher) (ran bool, err error) {
	lease, err := l.acquire(ctx, w)
	if lease == nil || err != nil {
		return false, err
	}
	passErr := lease.during(ctx, w.Pass)
	return true, errors.Join(passErr, l.db.Update(context.WithoutCancel(ctx), func(tx *db.Tx) error {
		var succeededAt *time.Time
		if passErr == nil {
			succeededAt = &tx.Now
		} else if ctx.Err() != nil {
			// Cut short by a shutdown, so the next replica takes it up at once.
			return tx.Exec(`UPDATE watchers SET holder = '', held_until = 0, due_at = 0 WHERE name = ? AND holder = ?`, w.Name, lease.holder)
		}
		return tx.Exec(`UPDATE watchers SET holder = '', held_until = 0, succeeded_at = COALESCE(?, succeeded_at) WHERE name = ? AND holder = ?`,
			succeededAt, w.Name, lease.holder)
	}))
}

// acquire returns nil while the watcher is not due or another replica is at it.
// A pass that was cut short by a crash is due again at once.
func (l *Log) acquire(ctx context.Context, w Watcher) (lease *Lease, err error) {
	taken := func(r db.Reader) (bool, error) {
		now := l.db.Now()
		count, err := db.Value[int](r, `SELECT COUNT(*) FROM watchers WHERE name = ? AND (held_until > ? OR (holder = '' AND due_at > ? AND due_at <= ?))`,
			w.Name, now, now, now.Add(w.Every))
		return count > 0, err
	}
	if skip, err := taken(l.db.Read(ctx)); skip || err != nil {
		return nil, err
	}
	err = l.db.Update(ctx, func(tx *db.Tx) error {
		if skip, err := taken(tx); skip || err != nil {
			return err
		}
		lease = &Lease{log: l, name: w.Name, holder: rand.Text()}
		return tx.Exec(`INSERT INTO watchers (name, holder, held_until, due_at) VALUES (?, ?, ?, ?)
			ON CONFLICT (name) DO UPDATE SET holder = excluded.holder, held_until = excluded.held_until, due_at = excluded.due_at`,
			w.Name, lease.holder, tx.Now.Add(leaseLength), tx.Now.Add(w.Every))
	})
	return lease, err
}

// during renews the lease while pass runs, and cancels pass if that fails.
func (lease *Lease) during(ctx context.Context, pass func(context.Context, *Lease) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan error, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				done <- fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
			}
		}()
		done <- pass(ctx, lease)
	}()
	renew := time.NewTicker(leaseLength / 3)
	defer renew.Stop()
	for {
		select {
		case err := <-done:
			return err
		case <-renew.C:
			if err := lease.Update(ctx, func(*Tx) error { return nil }); err != nil {
				cancel()
				return errors.Join(err, <-done)
			}
		}
	}
}
