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
	Epoch  string `json:"e"`
	Sealed string `json:"s,omitzero"`
	// Position is set in a cursor from an earlier release.
	Position int64 `json:"p,omitzero"`
}

// NewEpoch makes all cursors and shared cache entries invalid, from the next start on.
func NewEpoch(tx *db.Tx) error {
	return tx.Exec(`UPDATE log_head SET epoch = ?`, strings.ToLower(rand.Text()[:10]))
}

// Position returns the log's end as this process knows it.
func (l *Log) Position() int64 { return l.seen.Load() }

// CursorAt returns the cursor of a position.
func (l *Log) CursorAt(position int64) string { return l.cursorWith(position, [8]byte{}) }

// FreshCursorAt is CursorAt with a different text each time, so that
// comparing two does not show whether the log has grown.
func (l *Log) FreshCursorAt(position int64) string {
	var salt [8]byte
	_, _ = rand.Read(salt[:]) // It never fails.
	return l.cursorWith(position, salt)
}

func (l *Log) cursorWith(position int64, salt [8]byte) string {
	return value.EncodeCursor(cursor{Epoch: l.epoch, Sealed: l.sealer.seal(position, salt)})
}

func (l *Log) positionOf(encoded string) (int64, error) {
	c, err := value.DecodeCursor[cursor](encoded)
	switch {
	case err != nil || c.Epoch == "" || c.Position < 0:
		return 0, value.ErrBadCursor
	// No release gave out a later position unencrypted, so it would be a guess at where the log ends.
	case c.Epoch != l.epoch || c.Position > l.sealer.plainUntil:
		return 0, ErrCursorExpired
	case c.Sealed == "":
		return c.Position, nil
	}
	position, ok := l.sealer.unseal(c.Sealed)
	if !ok {
		return 0, value.ErrBadCursor
	}
	return position, nil
}

// resumeAt returns the position at which a subscription starts.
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
