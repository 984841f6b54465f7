package event

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// allRowsTag replaces the row tags of a transaction that took the global lock, or has more than maxRowTags.
	allRowsTag = "rows"
	maxRowTags = 256
	// MaxRowAge limits how long a change that invalidates no tag, such as the pruning of events, stays unseen.
	MaxRowAge = time.Minute
)

func rowTag(id value.ID) string { return "row " + string(id) }

// rowTags returns the cache tags of the persons that the transaction locked, and of its
// events' subjects. So no write has to list what it invalidates.
func (tx *Tx) rowTags() []string {
	persons, all := tx.Changed()
	if all {
		return []string{allRowsTag}
	}
	tags := map[string]bool{}
	for _, id := range persons {
		tags[rowTag(id)] = true
	}
	for _, e := range tx.events {
		tags[rowTag(e.SubjectID)] = true
	}
	delete(tags, rowTag(""))
	if len(tags) > maxRowTags {
		return []string{allRowsTag}
	}
	return slices.Sorted(maps.Keys(tags))
}

// TraceRows starts a cache trace for work that reads the rows with these ids. The result
// expires at midnight at the latest, since a status can depend on the day.
func (l *Log) TraceRows(ctx context.Context, c *cache.Cache, ids ...value.ID) (context.Context, *cache.Trace) {
	now := l.db.Now()
	midnight := value.Today(now).AddDays(1).Start(value.Berlin)
	ctx, trace := c.Trace(ctx, now.Add(min(MaxRowAge, midnight.Sub(now))))
	tags := []string{allRowsTag}
	for _, id := range ids {
		tags = append(tags, rowTag(id))
	}
	trace.Depend(tags...)
	return ctx, trace
}
