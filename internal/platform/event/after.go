package event

import "github.com/stadttor/stadttor/internal/platform/db"

// Page is a part of the log, for work that follows it from a stored position.
type Page struct {
	Events []*Event
	// Position is where to go on from.
	Position int64
	// More is set where the log goes on, and Gap where events were dropped before they were read.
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
	news := Page{Events: list, Position: max(position, h.eventsPruned), More: len(list) == limit, Gap: h.eventsPruned > position}
	if len(list) > 0 {
		news.Position = max(news.Position, list[len(list)-1].Position)
	}
	return news, err
}
