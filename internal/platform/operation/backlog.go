package operation

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Backlog counts a vendor's writes that are queued or in review.
type Backlog struct {
	// QueuedWrites includes those being sent, so that the count does not change with each retry.
	QueuedWrites   int
	OldestQueuedAt *time.Time
	WritesInReview int
}

// Backlogs returns each vendor's backlog. It leaves out the vendors that have none.
func (e *Engine) Backlogs(ctx context.Context) (map[value.Vendor]Backlog, error) {
	const queued = `phase IN ('send', 'sending')`
	// Naming the statuses selects an index. Grouping by the plain vendor
	// column would select another, and read every operation.
	const unfinished = `status IN ('QUEUED', 'RUNNING', 'NEEDS_REVIEW')`
	backlogs := map[value.Vendor]Backlog{}
	err := e.db.Read(ctx).Each(`SELECT vendor || '', COUNT(CASE WHEN `+queued+` THEN 1 END), MIN(CASE WHEN `+queued+` THEN created_at END),
		COUNT(CASE WHEN phase = 'review' THEN 1 END) FROM operations WHERE `+unfinished+` AND `+blocksLane+` GROUP BY vendor || ''`, nil, func(scan db.Scan) error {
		var vendor value.Vendor
		var b Backlog
		err := scan(&vendor, &b.QueuedWrites, &b.OldestQueuedAt, &b.WritesInReview)
		backlogs[vendor] = b
		return err
	})
	return backlogs, err
}
