package event

import (
	"context"
	"encoding/json"
	"errors"
	"sync/atomic"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// PollInterval is how often a process looks for what others have written. Redis
// and its own commits only make it poll sooner.
const PollInterval = 200 * time.Millisecond

var errRestored = errors.New("the database was restored while this process ran; restart it")

type tail struct {
	// seen is the position up to which the cache is invalidated and the subscribers are woken.
	seen atomic.Int64
	wake chan struct{}

	reading   chan struct{} // a mutex that can be waited for with a context
	started   atomic.Int64  // reads begun
	succeeded atomic.Int64  // the last of them that succeeded
}

// Sync applies to the cache every commit that a client can know of. It costs
// nothing on SQLite, where only one process serves.
func (l *Log) Sync(ctx context.Context) error {
	if !l.db.Shared() {
		return nil
	}
	if asked, ok := ctx.Value(syncOnceKey{}).(int64); ok {
		return l.catchUp(ctx, asked)
	}
	return l.CatchUp(ctx)
}

type syncOnceKey struct{}

// SyncOnce lets all calls of Sync under the returned context share one read, which begins
// after this call. It is for a request that is answered at once, not for a stream.
func (l *Log) SyncOnce(ctx context.Context) context.Context {
	return context.WithValue(ctx, syncOnceKey{}, l.started.Load())
}

// CatchUp reads the log to its end. Callers share a read, but only one that
// began after they asked.
func (l *Log) CatchUp(ctx context.Context) error { return l.catchUp(ctx, l.started.Load()) }

func (l *Log) catchUp(ctx context.Context, asked int64) error {
	if l.succeeded.Load() > asked {
		return nil
	}
	select {
	case l.reading <- struct{}{}:
		defer func() { <-l.reading }()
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

// applyLocalCommit applies a commit of this process without reading it back. It
// reports false if the log has earlier entries that are still unread.
func (l *Log) applyLocalCommit(own logRange) bool {
	select {
	case l.reading <- struct{}{}:
		defer func() { <-l.reading }()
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
	seen := l.seen.Load()
	recent, err := readChanges(r, seen, seen)
	switch {
	case err != nil:
		return err
	case recent.epoch != l.epoch || recent.position < seen:
		return errRestored
	case recent.position == seen:
		return nil
	}
	l.invalidate(recent, seen)
	l.seen.Store(recent.position)
	l.hub.wake(recent.events)
	return nil
}

// logChanges is the newest part of the log. Its events have only SubjectID and PersonID set.
type logChanges struct {
	head
	events []Event
	tags   map[int64][]string
}

// readChanges reads the head, and the events and tags after two positions. It is one
// statement, so that it takes one round trip and is consistent.
func readChanges(r db.Reader, eventsAfter, tagsAfter int64) (logChanges, error) {
	const query = `SELECT 'head', position, tags_pruned, epoch, '' FROM log_head
		UNION ALL SELECT 'event', position, 0, subject_id, COALESCE(person_id, '') FROM events
			WHERE position > ? AND position <= (SELECT MAX(position) FROM log_head)
		UNION ALL SELECT 'tags', position, 0, tags, '' FROM invalidations
			WHERE position > ? AND position <= (SELECT MAX(position) FROM log_head)`
	c := logChanges{tags: map[int64][]string{}}
	err := r.Each(query, []any{eventsAfter, tagsAfter}, func(scan db.Scan) error {
		var part, text, person string
		var position, pruned int64
		if err := scan(&part, &position, &pruned, &text, &person); err != nil {
			return err
		}
		switch part {
		case "head":
			c.head = head{epoch: text, position: position, tagsPruned: pruned}
		case "event":
			c.events = append(c.events, Event{SubjectID: value.ID(text), PersonID: value.ID(person)})
		default:
			var tags []string
			err := json.Unmarshal([]byte(text), &tags)
			c.tags[position] = tags
			return err
		}
		return nil
	})
	return c, err
}

func (l *Log) invalidate(recent logChanges, after int64) {
	if l.versions == nil {
		return
	}
	if recent.tagsPruned > after {
		l.versions.InvalidateAll(recent.tagsPruned)
	}
	for position, tags := range recent.tags {
		l.versions.Invalidate(position, tags)
	}
	l.versions.Advance(recent.position)
}

func between(after, upTo int64) db.Cond {
	return db.Where("position > ? AND position <= ?", after, upTo)
}

// Wake makes Tail poll now.
func (l *Log) Wake() { trySignal(l.wake) }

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

func trySignal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}
