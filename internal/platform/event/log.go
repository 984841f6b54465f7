package event

import (
	"context"
	"log/slog"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/db"
)

// Log is this process's handle on the log of changes.
type Log struct {
	db     *db.DB
	logger *slog.Logger
	epoch  string
	sealer sealer

	versions *cache.Versions
	announce func()

	tail
	hub hub
	// watchersWake wakes this process's watchers; see Tx.Trigger.
	watchersWake Signal
}

// Open returns the log of a migrated database.
func Open(ctx context.Context, database *db.DB, logger *slog.Logger) (*Log, error) {
	l := &Log{db: database, logger: logger, announce: func() {}}
	l.reading = make(chan struct{}, 1)
	l.wake = make(chan struct{}, 1)
	h, err := readHead(database.Read(ctx))
	if err == nil && h.epoch == "" {
		err = database.Update(ctx, func(tx *db.Tx) (err error) {
			if h, err = readHead(tx); err != nil || h.epoch != "" {
				return err
			}
			if err := NewEpoch(tx); err != nil {
				return err
			}
			h, err = readHead(tx)
			return err
		})
	}
	if err == nil {
		l.sealer, err = openSealer(ctx, database)
	}
	l.epoch = h.epoch
	l.seen.Store(h.position)
	return l, err
}

// Attach makes the log invalidate a cache, and tell other replicas when it grows. It
// replays the stored invalidations, so that shared cache entries from before this process
// started can be validated. Call it before anything else.
func (l *Log) Attach(ctx context.Context, versions *cache.Versions, announce func()) error {
	l.versions = versions
	if announce != nil {
		l.announce = announce
	}
	recent, err := readChanges(l.db.Read(ctx), l.seen.Load(), 0)
	if err == nil {
		l.invalidate(recent, 0)
	}
	return err
}

// Epoch identifies this log. It changes when the database is restored.
func (l *Log) Epoch() string { return l.epoch }

// DB returns the database, for reading.
func (l *Log) DB() *db.DB { return l.db }

type head struct {
	epoch                              string
	position, eventsPruned, tagsPruned int64
}

func readHead(r db.Reader) (h head, err error) {
	err = r.Each(`SELECT epoch, position, events_pruned, tags_pruned FROM log_head`, nil, func(scan db.Scan) error {
		return scan(&h.epoch, &h.position, &h.eventsPruned, &h.tagsPruned)
	})
	return h, err
}
