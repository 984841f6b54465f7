package event

import (
	"context"
	"crypto/rand"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ErrCursorExpired says that the events after a cursor can no longer all be given.
var ErrCursorExpired = value.Errorf(value.CodeCursorExpired,
	"the cursor is older than the events that are kept; read the data again with `eventCursor` and subscribe from there")

// cursor is a place in the log. The epoch changes when a database is restored,
// since its positions are then given out a second time.
type cursor struct {
	Epoch    string `json:"e"`
	Position int64  `json:"p"`
}

// NewEpoch makes all cursors and shared cache entries invalid, from the next start on.
func NewEpoch(tx *db.Tx) error {
	return tx.Exec(`UPDATE log_head SET epoch = ?`, strings.ToLower(rand.Text()[:10]))
}

// Position returns the log's end as this process knows it.
func (l *Log) Position() int64 { return l.seen.Load() }

// CursorAt returns the cursor of a position.
func (l *Log) CursorAt(position int64) string { return value.EncodeCursor(cursor{l.epoch, position}) }

func (l *Log) positionOf(encoded string) (int64, error) {
	c, err := value.DecodeCursor[cursor](encoded)
	switch {
	case err != nil || c.Epoch == "" || c.Position < 0:
		return 0, value.ErrBadCursor
	case c.Epoch != l.epoch:
		return 0, ErrCursorExpired
	default:
		return c.Position, nil
	}
}

// resumeAt returns the position from which a subscriber goes on.
func (l *Log) resumeAt(ctx context.Context, after string) (int64, error) {
	h, err := readHead(l.db.Read(ctx))
	if err != nil || after == "" {
		return h.position, err
	}
	position, err := l.positionOf(after)
	if err == nil && (position < h.eventsPruned || position > h.position) {
		err = ErrCursorExpired
	}
	return position, err
}
