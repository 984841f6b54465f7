// Package cursor reads the event log from a stored position, so that a crash
// loses no event. The log keeps each event until every cursor has passed it.
package cursor

import (
	"context"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// batchSize keeps each transaction short.
const batchSize = 200

type row struct {
	name, epoch string
	position    int64
	startedAt   time.Time
}

var rows = db.NewTable("log_cursors", func(r *row) []db.Column {
	return []db.Column{db.Col("name", &r.name), db.Col("epoch", &r.epoch), db.Col("position", &r.position), db.Col("started_at", &r.startedAt)}
})

// Cursor is one reader's place in the log.
type Cursor struct {
	// StartedAt is when the cursor was first opened. It has seen no earlier event.
	StartedAt time.Time

	log  *event.Log
	name string
	// openedAt is the log's end when this process started.
	openedAt int64
}

// Open returns the cursor with a name. A new one starts at the log's end.
func Open(ctx context.Context, log *event.Log, name string) (*Cursor, error) {
	c := &Cursor{log: log, name: name, openedAt: log.Position()}
	err := log.DB().UpdateUnlocked(ctx, func(tx *db.Tx) error {
		return tx.Exec(`INSERT INTO log_cursors (name, epoch, position, started_at) VALUES (?, ?, ?, ?) ON CONFLICT (name) DO NOTHING`,
			name, log.Epoch(), c.openedAt, tx.Now)
	})
	if err != nil {
		return nil, err
	}
	stored, err := rows.Get(log.DB().Read(ctx), name)
	if err != nil {
		return nil, err
	}
	c.StartedAt = stored.startedAt
	return c, nil
}

// Batch is some events in the log's order.
type Batch struct {
	Events []*event.Event
	// Epoch is the log's epoch when the events were written. If it is not the current one, they came
	// with a restored backup, and may have been handled before the restore.
	Epoch string
}

// Drain calls handle with all new events, in batches. After a crash, handle sees its last batch again.
func (c *Cursor) Drain(ctx context.Context, lease *event.Lease, handle func(Batch) error) error {
	for {
		stored, err := rows.Get(c.log.DB().Read(ctx), c.name)
		if err != nil {
			return err
		}
		page, err := event.After(c.log.DB().Read(ctx), stored.position, batchSize)
		if err != nil {
			return err
		}
		next := *stored
		next.position = page.Position
		if stored.epoch != c.log.Epoch() && (!page.More || page.Position >= c.openedAt) {
			// The backup's own events end here.
			page.Events = slices.DeleteFunc(page.Events, func(e *event.Event) bool { return e.Position > c.openedAt })
			next.epoch, next.position, page.More = c.log.Epoch(), max(stored.position, c.openedAt), true
		}
		if next == *stored {
			return nil
		}
		if err := handle(Batch{Events: page.Events, Epoch: stored.epoch}); err != nil {
			return err
		}
		if err := lease.UpdateUnlocked(ctx, func(tx *event.Tx) error { return rows.Update(tx.Tx, &next) }); err != nil || !page.More {
			return err
		}
	}
}
