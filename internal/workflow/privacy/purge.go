package privacy

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/event"
)

// purgeBatch keeps each transaction short.
const purgeBatch = 500

// Purger returns the watcher that drops the inputs of operations that ended long
// ago, and old audit entries and changes.
func Purger(inputRetention, auditRetention time.Duration) event.Watcher {
	return event.Watcher{Name: "privacy.purge", Every: time.Hour, Pass: func(ctx context.Context, lease *event.Lease) error {
		err := purge(ctx, lease, inputRetention, `UPDATE operations SET input = 'null' WHERE id IN
			(SELECT id FROM operations WHERE phase = 'done' AND input <> 'null' AND updated_at < ? LIMIT ?)`)
		if err != nil {
			return err
		}
		for _, table := range []string{"audit_entries", "changes"} {
			if err := purge(ctx, lease, auditRetention, `DELETE FROM `+table+` WHERE id IN (SELECT id FROM `+table+` WHERE at < ? LIMIT ?)`); err != nil {
				return err
			}
		}
		return nil
	}}
}

func purge(ctx context.Context, lease *event.Lease, retention time.Duration, statement string) (err error) {
	for purged := int64(purgeBatch); purged == purgeBatch && err == nil; {
		err = lease.UpdateUnlocked(ctx, func(tx *event.Tx) (err error) {
			purged, err = tx.ExecCount(statement, tx.Now.Add(-retention), purgeBatch)
			return err
		})
	}
	return err
}
