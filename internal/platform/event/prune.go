package event

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
)

const (
	// tagRetention bounds what a starting process replays. It ignores shared
	// cache entries from before then.
	tagRetention = time.Hour
	// pruneBatch keeps each transaction short.
	pruneBatch = 2000
	// passedByAllCursors matches the events that no stored cursor still needs.
	passedByAllCursors = ` AND position <= COALESCE((SELECT MIN(position) FROM log_cursors), position)`
)

// Pruner returns the watcher that drops events older than retention.
func (l *Log) Pruner(retention time.Duration) Watcher {
	return Watcher{Name: "log.prune", Every: 10 * time.Minute, Pass: func(ctx context.Context, lease *Lease) error {
		if err := prune(ctx, lease, "events", "events_pruned", passedByAllCursors, retention); err != nil {
			return err
		}
		return prune(ctx, lease, "invalidations", "tags_pruned", "", tagRetention)
	}}
}

// prune always drops a beginning of the log, so that one position says what is gone.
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
