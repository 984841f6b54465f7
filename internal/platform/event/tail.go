package event

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
)

// PollInterval is how often a process looks for what others have written. Redis
// and its own commits only make it look sooner.
const PollInterval = 200 * time.Millisecond

var errRestored = errors.New("the database was restored while this process ran; restart it")

type tail struct {
	// seen is the position up to which the cache and the subscribers have been told.
	seen atomic.Int64
	wake chan struct{}

	turn      chan struct{} // a lock that a context can give up on
	started   atomic.Int64  // reads begun
	succeeded atomic.Int64  // the last of them that succeeded
}

// Sync makes sure that the cache knows of every commit that a caller can have
// heard of. It costs nothing where one process serves.
func (l *Log) Sync(ctx context.Context) error {
	if l.db.Shared() {
		return l.CatchUp(ctx)
	}
	return nil
}

// CatchUp reads the log to its end. Callers share a read, but only one that
// began after they asked.
func (l *Log) CatchUp(ctx context.Context) error {
	asked := l.started.Load()
	select {
	case l.turn <- struct{}{}:
		defer func() { <-l.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if l.succeeded.Load() > asked {
		return nil
	}
	number := l.started.Add(1)
	if err := l.readToEnd(l.db.Read(ctx)); err != nil {
		return err
	}
	l.succeeded.Store(number)
	return nil
}

// takeIn spares reading back a commit of this process's. It reports false if the
// log has something before it that is still to be read.
func (l *Log) takeIn(own stretch) bool {
	select {
	case l.turn <- struct{}{}:
		defer func() { <-l.turn }()
	default:
		return false
	}
	if l.seen.Load() != own.first-1 {
		return false
	}
	if l.versions != nil {
		l.versions.Advance(own.last)
	}
	l.seen.Store(own.last)
	l.hub.wake(own.events)
	return true
}

func (l *Log) readToEnd(r db.Reader) error {
	h, err := readHead(r)
	seen := l.seen.Load()
	switch {
	case err != nil:
		return err
	case h.epoch != l.epoch || h.position < seen:
		return errRestored
	case h.position == seen:
		return nil
	}
	news, err := events.All(r, between(seen, h.position), db.Asc("position"))
	if err != nil {
		return err
	}
	if err := l.invalidate(r, seen, h.position); err != nil {
		return err
	}
	l.seen.Store(h.position)
	l.hub.wake(news)
	return nil
}

func (l *Log) invalidate(r db.Reader, after, upTo int64) error {
	if l.versions == nil {
		return nil
	}
	rows, err := invalidations.All(r, between(after, upTo), db.Asc("position"))
	if err != nil {
		return err
	}
	// Read second, so that it covers whatever was pruned under the first read.
	pruned, err := db.Value[int64](r, `SELECT tags_pruned FROM log_head`)
	if err != nil {
		return err
	}
	if pruned > after {
		l.versions.InvalidateAll(pruned)
	}
	for _, row := range rows {
		l.versions.Invalidate(row.position, row.tags)
	}
	l.versions.Advance(upTo)
	return nil
}

func between(after, upTo int64) db.Cond {
	return db.Where("position > ? AND position <= ?", after, upTo)
}

// Wake makes Tail look now.
func (l *Log) Wake() { nudge(l.wake) }

// Tail follows what other processes write, until ctx ends.
func (l *Log) Tail(ctx context.Context) {
	poll := time.NewTicker(PollInterval)
	defer poll.Stop()
	for failing := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-poll.C:
		case <-l.wake:
		}
		err := l.CatchUp(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			l.logger.Error("cannot read the event log", "error", err)
		}
		failing = err != nil
	}
}

func nudge(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}
