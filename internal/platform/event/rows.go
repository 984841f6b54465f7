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
	// everyRow stands in for the ids of a transaction that took the global lock, or names more than maxRowTags.
	everyRow   = "rows"
	maxRowTags = 256
	// maxRowAge bounds what no id announces, such as old events being dropped.
	maxRowAge = time.Minute
)

func rowTag(id value.ID) string { return "row " + string(id) }

// rowTags names the persons that the transaction locked, and the objects that it
// announced. So no write has to remember what it must invalidate.
func (tx *Tx) rowTags() []string {
	persons, all := tx.Changed()
	if all {
		return []string{everyRow}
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
		return []string{everyRow}
	}
	return slices.Sorted(maps.Keys(tags))
}

// TraceRows begins the trace of work that reads rows by these ids. Its result
// ends with the day at the latest, since a status can turn at midnight.
func (l *Log) TraceRows(ctx context.Context, c *cache.Cache, ids ...value.ID) (context.Context, *cache.Trace) {
	now := l.db.Now()
	midnight := value.Today(now).AddDays(1).Start(value.Berlin)
	ctx, trace := c.Trace(ctx, now.Add(min(maxRowAge, midnight.Sub(now))))
	tags := []string{everyRow}
	for _, id := range ids {
		tags = append(tags, rowTag(id))
	}
	trace.Depend(tags...)
	return ctx, trace
}
