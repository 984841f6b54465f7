package operation

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Backlog is a vendor's writes that are not getting on.
type Backlog struct {
	// QueuedWrites includes those on their way, so that a retry does not make it flicker.
	QueuedWrites   int
	OldestQueuedAt *time.Time
	WritesInReview int
}

// Backlogs leaves out the vendors that have none.
func (e *Engine) Backlogs(ctx context.Context) (map[value.Vendor]Backlog, error) {
	const queued = `phase IN ('send', 'sending')`
	// The statuses lead to an index. Grouping by the bare column would read every operation through another.
	const unfinished = `status IN ('QUEUED', 'RUNNING', 'NEEDS_REVIEW')`
	backlogs := map[value.Vendor]Backlog{}
	err := e.db.Read(ctx).Each(`SELECT vendor || '', COUNT(CASE WHEN `+queued+` THEN 1 END), MIN(CASE WHEN `+queued+` THEN created_at END),
		COUNT(CASE WHEN phase = 'review' THEN 1 END) FROM operations WHERE `+unfinished+` AND `+holdsLane+` GROUP BY vendor || ''`, nil, func(scan db.Scan) error {
		var vendor value.Vendor
		var b Backlog
		err := scan(&vendor, &b.QueuedWrites, &b.OldestQueuedAt, &b.WritesInReview)
		backlogs[vendor] = b
		return err
	})
	return backlogs, err
}
