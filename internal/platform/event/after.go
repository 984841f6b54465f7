package event

import "github.com/stadttor/stadttor/internal/platform/db"

// Page is a part of the log, for work that follows it from a stored position.
type Page struct {
	Events []*Event
	// Position is where the next read starts.
	Position int64
	// More is set if more events may follow. Gap is set if events were pruned before they were read.
	More, Gap bool
}

// After returns at most limit events that follow a position, whoever may see them.
func After(r db.Reader, position int64, limit int) (Page, error) {
	list, err := events.First(r, limit, db.Where("position > ?", position), db.Asc("position"))
	if err != nil {
		return Page{}, err
	}
	// Read second, so that it covers whatever was pruned under the first read.
	h, err := readHead(r)
	page := Page{Events: list, Position: max(position, h.eventsPruned), More: len(list) == limit, Gap: h.eventsPruned > position}
	if len(list) > 0 {
		page.Position = max(page.Position, list[len(list)-1].Position)
	}
	return page, err
}
