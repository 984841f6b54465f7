package event

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
)

const (
	// tagRetention limits the invalidations that a starting process replays. It ignores older shared cache entries.
	tagRetention = time.Hour
	// pruneBatch keeps each transaction short.
	pruneBatch = 2000
	// readByAllCursors matches the events that no stored cursor still needs.
	readByAllCursors = ` AND position <= COALESCE((SELECT MIN(position) FROM log_cursors), position)`
)

// Pruner returns the watcher that drops events older than retention.
func (l *Log) Pruner(retention time.Duration) Watcher {
	return Watcher{Name: "log.prune", Every: 10 * time.Minute, Pass: func(ctx context.Context, lease *Lease) error {
		if err := prune(ctx, lease, "events", "events_pruned", readByAllCursors, retention); err != nil {
			return err
		}
		return prune(ctx, lease, "invalidations", "tags_pruned", "", tagRetention)
	}}
}

// prune deletes old rows from the start of a table only, so that one position says what is gone.
func prune(ctx context.Context, lease *Lease, table, mark, except string, retention time.Duration) error {
	for more := true; more; {
		err := lease.UpdateUnlocked(ctx, func(tx *Tx) error {
			old, err := db.Values[int64](tx, `SELECT position FROM `+table+` WHERE at < ?`+except+` ORDER BY position LIMIT ?`, tx.Now.Add(-retention), pruneBatch)
			if more = len(old) == pruneBatch; err != nil || len(old) == 0 {
				return err
			}
			last := old[len(old)-1]
			if err := tx.Exec(`DELETE FROM `+table+` WHERE position <= ?`, last); err != nil {
				return err
			}
			tx.AtCommit(func() error { return tx.Exec(`UPDATE log_head SET `+mark+` = ?`, last) })
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
