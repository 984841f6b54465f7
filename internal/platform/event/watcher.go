package event

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Watcher is recurring work that one replica at a time does.
type Watcher struct {
	// Name is unique and stored.
	Name string
	// FeedOf is set where each pass reads a vendor's updates.
	FeedOf value.Vendor
	// Every is the time from the start of one pass to the next.
	Every time.Duration
	// Pass stores what it learns through the lease, and only then acknowledges it
	// to the vendor. It must tolerate seeing the same update twice.
	Pass func(context.Context, *Lease) error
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

func (l *Log) runPass(ctx context.Context, w Watcher) (ran bool, err error) {
	lease, err := l.acquire(ctx, w)
	if lease == nil || err != nil {
		return false, err
	}
	passErr := lease.runAndRenew(ctx, w.Pass)
	return true, errors.Join(passErr, l.db.UpdateUnlocked(context.WithoutCancel(ctx), func(tx *db.Tx) error {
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

// runAndRenew renews the lease while pass runs, and cancels pass if that fails.
func (lease *Lease) runAndRenew(ctx context.Context, pass func(context.Context, *Lease) error) error {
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
			if err := lease.renew(ctx); err != nil {
				cancel()
				return errors.Join(err, <-done)
			}
		}
	}
}
