package event

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Tx is a transaction that logs what it changes.
type Tx struct {
	*db.Tx
	events    []Event
	tags      []string
	triggers  []string
	actor     *string
	actorRole *auth.Role
}

// Emit logs an event when the transaction commits.
func (tx *Tx) Emit(e Event) {
	e.Actor, e.ActorRole = tx.actor, tx.actorRole
	tx.Touch(e.PersonID)
	tx.events = append(tx.events, e)
}

// ActAs names the actor of the events that follow. The default is the request's caller, if any.
func (tx *Tx) ActAs(login string, role auth.Role) {
	if login == auth.Gateway.Login() || role == "" {
		login, role = "", ""
	}
	tx.actor, tx.actorRole = value.OrNil(login), value.OrNil(role)
}

// Invalidate invalidates the cache entries with these tags when the transaction commits.
func (tx *Tx) Invalidate(tags ...string) { tx.tags = append(tx.tags, tags...) }

// Trigger makes a watcher's next pass due when the transaction commits.
func (tx *Tx) Trigger(watcher string) error {
	tx.triggers = append(tx.triggers, watcher)
	return nil
}

// Update runs change once, under the global lock, and invalidates all cached rows if it writes.
// It is always safe, but holds up every other write; prefer UpdateFor.
func (l *Log) Update(ctx context.Context, change func(*Tx) error) error {
	return l.UpdateWith(ctx, db.Locks{}, change)
}

// UpdateFor locks persons, or the owners of other ids, and invalidates what is cached of them.
// change runs again if it turns out to touch someone else.
func (l *Log) UpdateFor(ctx context.Context, ids []value.ID, change func(*Tx) error) error {
	return l.UpdateWith(ctx, db.Locks{IDs: ids}, change)
}

// UpdateWith runs change under the given locks. When it returns, this process's cache has been invalidated.
// On SQLite, where requests do not read the log first, that happens before the commit.
func (l *Log) UpdateWith(ctx context.Context, locks db.Locks, change func(*Tx) error) error {
	var logged logRange
	err := l.db.UpdateWith(ctx, locks, func(inner *db.Tx) error {
		tx, caller := &Tx{Tx: inner}, auth.CallerOf(ctx)
		tx.ActAs(caller.Login(), caller.Role)
		if err := change(tx); err != nil {
			return err
		}
		if err := tx.storeChanges(); err != nil {
			return err
		}
		tx.Invalidate(tx.rowTags()...)
		if len(tx.triggers) > 0 {
			tx.AtCommit(tx.markWatchersDue)
			tx.AfterCommit(l.watchersWake.Notify)
		}
		if len(tx.events)+len(tx.tags) == 0 {
			return nil
		}
		tx.AtCommit(func() error { return l.append(tx, &logged) })
		return tx.callBeforeCommit(ctx)
	})
	if logged.last > 0 {
		l.announce()
		if err != nil || !l.applyLocalCommit(logged) {
			l.readOwnCommit(ctx)
		}
	}
	return err
}

var errDryRun = errors.New("only a dry run")

// DryRun returns the error that Update would, and stores nothing.
func (l *Log) DryRun(ctx context.Context, change func(*Tx) error) error {
	err := l.UpdateWith(ctx, db.Locks{None: true}, func(tx *Tx) error { return cmp.Or(change(tx), errDryRun) })
	if errors.Is(err, errDryRun) {
		return nil
	}
	return err
}

func (l *Log) readOwnCommit(ctx context.Context) {
	if l.db.Shared() { // The next request reads the log anyway, so nobody needs to wait.
		l.Wake()
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	_ = l.CatchUp(ctx) // The commit stands, and Tail tries again.
}

func (tx *Tx) markWatchersDue() error {
	slices.Sort(tx.triggers)
	for _, watcher := range slices.Compact(tx.triggers) {
		if err := tx.Exec(`UPDATE watchers SET due_at = 0 WHERE name = ?`, watcher); err != nil {
			return err
		}
	}
	return nil
}

// logRange is the part of the log that one transaction wrote.
type logRange struct {
	first, last int64
	events      []Event
}

// append numbers and stores the events as part of the commit. The counter's row stays locked until
// the commit, so positions have no gaps and become visible in order. The tags get the first
// position, so a reader who has seen an event has seen its tags too.
func (l *Log) append(tx *Tx, logged *logRange) error {
	const (
		position        = `(SELECT position FROM log_head) - ?`
		eventsPerInsert = 16
	)
	count := int64(max(1, len(tx.events)))
	tx.Queue(`UPDATE log_head SET position = position + ? RETURNING position`, []any{count}, func(scan db.Scan) error {
		err := scan(&logged.last)
		if logged.first, logged.events = logged.last-count+1, tx.events; err == nil && l.versions != nil {
			l.versions.Invalidate(logged.first, tx.tags)
		}
		return err
	})
	tags, err := json.Marshal(tx.tags)
	if err == nil && len(tx.tags) > 0 {
		err = tx.Exec(`INSERT INTO invalidations (position, at, tags) VALUES (`+position+`, ?, ?)`, count-1, tx.Now, string(tags))
	}
	after := count
	for some := range slices.Chunk(tx.events, eventsPerInsert) {
		var args []any
		for _, e := range some {
			after--
			args = append(args, after, tx.Now, e.Kind, e.SubjectID, value.OrNil(e.PersonID), e.Status, e.StaffOnly, e.Actor, e.ActorRole)
		}
		rows := strings.Repeat(`, (`+position+`, ?, ?, ?, ?, ?, ?, ?, ?)`, len(some))[1:]
		err = cmp.Or(err, tx.Exec(`INSERT INTO events (position, at, kind, subject_id, person_id, status, staff_only, caller, caller_role) VALUES`+rows, args...))
	}
	return err
}
