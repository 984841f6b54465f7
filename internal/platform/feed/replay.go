package feed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// retention is how long an entry's content is kept. It is limited because the content can be about
// someone whom the gateway does not know, and whose erasure would therefore miss it.
const retention = 90 * 24 * time.Hour

var (
	msgStillUnreadable = value.NewMessage("feed.stillUnreadable",
		"The entry still cannot be read: {0}. Correct it with replayFeedEntry.", "Der Eintrag ist weiterhin nicht lesbar: {0}. Bitte mit replayFeedEntry berichtigen.")
	msgReplayed = value.NewMessage("feed.replayed", "This task is closed already.", "Diese Aufgabe ist schon erledigt.")
)

// Replay stores an entry as if its feed had just delivered it, or has the vendor asked
// again. It returns a *connectors.Unreadable if it can do neither.
type Replay func(*event.Tx, Entry) error

// Replays holds each feed's Replay.
type Replays map[Feed]Replay

// Service shows staff the entries that were set aside, and replays them.
type Service struct {
	*Lag
	db      *db.DB
	engine  *operation.Engine
	replays Replays
}

// NewService returns the service, and registers what deciding its tasks does.
func NewService(ctx context.Context, log *event.Log, engine *operation.Engine, watchers []event.Watcher, replays ...Replays) (*Service, error) {
	lag, err := newLag(ctx, log, watchers)
	if err != nil {
		return nil, err
	}
	s := &Service{Lag: lag, db: log.DB(), engine: engine, replays: Replays{}}
	for _, some := range replays {
		maps.Copy(s.replays, some)
	}
	engine.HandleTasks(UnreadableTask, func(tx *event.Tx, _ auth.Caller, t *task.Task) error { return s.applyDecision(tx, t, nil) })
	return s, nil
}

// applyDecision discards the content of a decided task's entry, and replays it if that was approved.
func (s *Service) applyDecision(tx *event.Tx, t *task.Task, corrected *string) error {
	stored, err := entries.Get(tx, t.Cause)
	if err != nil {
		return err
	}
	entry := *stored
	stored.Content = nil
	if err := entries.Update(tx.Tx, stored); err != nil || *t.Decision != task.Approve {
		return err
	}
	if entry.Corrected = corrected != nil; entry.Corrected {
		entry.Content = []byte(*corrected)
	}
	for f, replay := range s.replays {
		if f.name != entry.feed {
			continue
		}
		err := replay(tx, entry)
		if unreadable, ok := errors.AsType[*connectors.Unreadable](err); ok {
			return value.Refuse(value.Invalid, "content", msgStillUnreadable, unreadable.Problem)
		}
		return err
	}
	return fmt.Errorf("this release cannot replay the feed %s", entry.feed)
}

// ReplayFeedEntryInput is a corrected entry.
type ReplayFeedEntryInput struct {
	TaskID  value.ID
	Content string
}

// Replay approves an entry's task, with corrected content in place of the vendor's.
func (s *Service) Replay(ctx context.Context, caller auth.Caller, in ReplayFeedEntryInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "replayFeedEntry", Key: key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		t, err := task.Get(tx, in.TaskID)
		switch {
		case t == nil || t.Kind != UnreadableTask:
			return operation.Plan{}, cmp.Or[error](err, value.Missing("taskId"))
		case t.ClosedAt != nil:
			return operation.Plan{}, value.Refuse(value.Conflict, "taskId", msgReplayed)
		}
		if err := t.Decide(tx, task.Approve, caller.Login(), nil); err != nil {
			return operation.Plan{}, err
		}
		return operation.Plan{PersonID: t.PersonID, SubjectID: t.ID, StaffOnly: true}, s.applyDecision(tx, t, &in.Content)
	})
}

// Contents returns the text of entries, by their tasks' causes. It is for agents, since it cannot be masked.
func (s *Service) Contents(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*string, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	found, err := db.ByKeys(s.db.Read(ctx), entries, ids, db.Cond{})
	contents := make(map[value.ID]*string, len(found))
	for id, e := range found {
		contents[id] = value.OrNil(string(e.Content))
	}
	return contents, err
}

// Purger returns the watcher that discards content which has waited too long. Its task stays.
func Purger() event.Watcher {
	return event.Watcher{Name: "feed.purge", Every: 24 * time.Hour, Pass: func(ctx context.Context, lease *event.Lease) error {
		return lease.UpdateUnlocked(ctx, func(tx *event.Tx) error {
			return tx.Exec(`UPDATE feed_entries SET content = NULL WHERE content IS NOT NULL AND created_at < ?`, tx.Now.Add(-retention))
		})
	}}
}
