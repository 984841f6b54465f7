package event

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// History returns those of each person's events that meet a condition, newest first.
func (l *Log) History(ctx context.Context, caller auth.Caller, persons []value.ID, which db.Cond, page value.Page) (map[value.ID]*value.Connection[*Event], error) {
	// A page's cursors are the events' own, so that a client has one kind to keep.
	var before db.Cond
	if page.After != "" {
		position, err := l.positionOf(page.After)
		if err != nil {
			return nil, err
		}
		before = db.Where("position < ?", position)
	}
	visible := db.And(caller.OwnedOrStaffOnly(), which)
	pages, err := db.PagesBy(ctx, l.db, events, "person_id", persons, db.And(visible, before), db.Desc("position"), value.Page{First: page.First})
	for person, c := range pages {
		l.setLog(c.Nodes)
		c.Cursor = func(i int) string { return c.Nodes[i].Cursor() }
		if page.After != "" {
			c.HasPreviousPage = true
			c.Count = func(ctx context.Context) (int, error) {
				return events.Count(l.db.Read(ctx), db.And(visible, db.Eq("person_id", person)))
			}
		}
	}
	return pages, err
}
