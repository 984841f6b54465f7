package event

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/db"
)

// Log is this process's handle on the log of changes.
type Log struct {
	db     *db.DB
	logger *slog.Logger
	epoch  string

	versions *cache.Versions
	announce func()

	tail
	hub hub
	// watchersWake hurries this process's watchers; see Tx.Trigger.
	watchersWake Signal
}

// Open returns the log of a migrated database.
func Open(ctx context.Context, database *db.DB, logger *slog.Logger) (*Log, error) {
	l := &Log{db: database, logger: logger, announce: func() {}}
	l.turn = make(chan struct{}, 1)
	l.wake = make(chan struct{}, 1)
	err := database.Update(ctx, func(tx *db.Tx) error {
		h, err := readHead(tx)
		if err == nil && h.epoch == "" {
			if err = NewEpoch(tx); err == nil {
				h, err = readHead(tx)
			}
		}
		l.epoch = h.epoch
		l.seen.Store(h.position)
		return err
	})
	return l, err
}

// Attach makes the log void a cache, and tell other replicas when it grows. It
// replays the invalidations that are kept, so that shared entries from before
// this process started can be judged. Call it before anything else.
func (l *Log) Attach(ctx context.Context, versions *cache.Versions, announce func()) error {
	l.versions = versions
	if announce != nil {
		l.announce = announce
	}
	return l.invalidate(l.db.Read(ctx), 0, l.seen.Load())
}

// Epoch names this log among restored copies of its database.
func (l *Log) Epoch() string { return l.epoch }

// DB returns the database, for reading.
func (l *Log) DB() *db.DB { return l.db }

// Tx is a transaction that logs what it changes.
type Tx struct {
	*db.Tx
	events    []Event
	tags      []string
	triggered bool
}

// Emit logs an event when the transaction commits.
func (tx *Tx) Emit(e Event) { tx.events = append(tx.events, e) }

// Invalidate voids the cache entries with these tags when the transaction commits.
func (tx *Tx) Invalidate(tags ...string) { tx.tags = append(tx.tags, tags...) }

// Update runs change in a transaction. This process's cache is voided before the
// commit, so nobody can hear of the change and then be served what it outdates.
// Its subscribers know of it when Update returns.
func (l *Log) Update(ctx context.Context, change func(*Tx) error) error {
	var tx Tx
	var logged stretch
	err := l.db.Update(ctx, func(inner *db.Tx) (err error) {
		tx.Tx = inner
		if err := change(&tx); err != nil {
			return err
		}
		if tx.Invalidate(tx.rowTags()...); len(tx.events)+len(tx.tags) == 0 {
			return nil
		}
		if err := tx.showWitness(ctx); err != nil {
			return err
		}
		if logged, err = tx.append(); err == nil && l.versions != nil {
			l.versions.Invalidate(logged.first, tx.tags)
		}
		return err
	})
	if logged.last > 0 {
		l.announce()
		if err != nil || !l.takeIn(logged) {
			l.readOwnCommit(ctx)
		}
	}
	if tx.triggered {
		l.watchersWake.Notify()
	}
	return err
}

var errRehearsed = errors.New("only a rehearsal")

// Rehearse returns the error that Update would, and stores nothing.
func (l *Log) Rehearse(ctx context.Context, change func(*Tx) error) error {
	err := l.Update(ctx, func(tx *Tx) error { return cmp.Or(change(tx), errRehearsed) })
	if errors.Is(err, errRehearsed) {
		return nil
	}
	return err
}

func (l *Log) readOwnCommit(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	_ = l.CatchUp(ctx) // The commit stands, and Tail tries again.
}

// stretch is the part of the log that one transaction wrote.
type stretch struct {
	first, last int64
	events      []*Event
}

// append gives each event a position. The tags take the first, so that whoever
// has seen an event has seen them too.
func (tx *Tx) append() (stretch, error) {
	count := int64(max(1, len(tx.events)))
	last, err := db.Value[int64](tx, `UPDATE log_head SET position = position + ? RETURNING position`, count)
	if err != nil {
		return stretch{}, err
	}
	s := stretch{first: last - count + 1, last: last, events: make([]*Event, len(tx.events))}
	if len(tx.tags) > 0 {
		if err := invalidations.Insert(tx.Tx, &invalidation{s.first, tx.Now, tx.tags}); err != nil {
			return stretch{}, err
		}
	}
	for i, e := range tx.events {
		e.Position, e.At = s.first+int64(i), tx.Now
		s.events[i] = &e
	}
	return s, events.InsertAll(tx.Tx, s.events)
}

type invalidation struct {
	position int64
	at       time.Time
	tags     []string
}

var invalidations = db.NewTable("invalidations", func(i *invalidation) []db.Column {
	return []db.Column{db.Col("position", &i.position), db.Col("at", &i.at), db.JSON("tags", &i.tags)}
})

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
