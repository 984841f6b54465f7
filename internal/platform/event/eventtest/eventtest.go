// Package eventtest gives a test an event log on a SQLite file of its own, without a gateway.
package eventtest

import (
	"context"
	"log/slog"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Log is an event log with a clock that the test can advance.
type Log struct {
	*event.Log
	t     *testing.T
	ahead atomic.Int64
}

// Open returns the log of a new database with all tables.
func Open(t *testing.T) *Log {
	t.Helper()
	l := &Log{t: t}
	database, err := db.Open(t.Context(), filepath.Join(t.TempDir(), "test.db"), func() time.Time { return time.Now().Add(time.Duration(l.ahead.Load())) })
	l.Must(err)
	t.Cleanup(func() { _ = database.Close() })
	_, err = database.Migrate(t.Context())
	l.Must(err)
	l.Log, err = event.Open(t.Context(), database, slog.New(slog.DiscardHandler))
	l.Must(err)
	return l
}

// Must ends the test if there is an error.
func (l *Log) Must(err error) {
	l.t.Helper()
	if err != nil {
		l.t.Fatal(err)
	}
}

// Advance moves the database's clock forward.
func (l *Log) Advance(by time.Duration) { l.ahead.Add(int64(by)) }

// Restore starts a new epoch and opens the log again, as after a restore of the database.
func (l *Log) Restore() {
	l.t.Helper()
	l.Must(l.DB().Update(l.t.Context(), event.NewEpoch))
	reopened, err := event.Open(l.t.Context(), l.DB(), slog.New(slog.DiscardHandler))
	l.Must(err)
	l.Log = reopened
}

// Emit commits a PersonUpdated event for each of the persons.
func (l *Log) Emit(persons ...value.ID) {
	l.t.Helper()
	l.Must(l.Update(l.t.Context(), func(tx *event.Tx) error {
		for _, id := range persons {
			tx.Emit(event.Event{Kind: event.PersonUpdated, SubjectID: id, PersonID: id})
		}
		return nil
	}))
}

// RunPass runs a watcher's pass once under a lease, and returns its error.
func (l *Log) RunPass(pass func(context.Context, *event.Lease) error) (err error) {
	ctx, stop := context.WithCancel(l.t.Context())
	defer stop()
	l.Watch(ctx, event.Watcher{Name: string(value.Prefix("test").New()), Every: time.Hour, Pass: func(ctx context.Context, lease *event.Lease) error {
		defer stop()
		err = pass(ctx, lease)
		return nil
	}})
	return err
}
