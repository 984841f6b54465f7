package event

import (
	"context"
	"sync"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
)

// schedule is a watcher's stored state. The zero value is that of one that has never run.
type schedule struct {
	holder           string
	heldUntil, dueAt time.Time
}

// notDue is the opposite of schedule.due, in SQL. Its arguments are now, now, and now plus the interval.
const notDue = `(held_until > ? OR (holder = '' AND due_at > ? AND due_at <= ?))`

// due reports whether a pass should start. That includes a pass that a
// crash interrupted, and an interval that was shortened.
func (s schedule) due(now time.Time, every time.Duration) bool {
	waiting := s.holder == "" && s.dueAt.After(now) && !s.dueAt.After(now.Add(every))
	return !s.heldUntil.After(now) && !waiting
}

func (l *Log) readSchedules(ctx context.Context) (map[string]schedule, error) {
	schedules := map[string]schedule{}
	return schedules, l.db.Read(ctx).Each(`SELECT name, holder, held_until, due_at FROM watchers`, nil, func(scan db.Scan) error {
		var name string
		var s schedule
		err := scan(&name, &s.holder, &s.heldUntil, &s.dueAt)
		schedules[name] = s
		return err
	})
}

// Watch runs this replica's share of the watchers' passes until ctx ends. One query finds
// all that are due. A pass that is running then is cancelled, as in a crash: what it has
// not stored, it has not acknowledged.
func (l *Log) Watch(ctx context.Context, watchers ...Watcher) {
	var running sync.WaitGroup
	defer running.Wait()
	due := make([]chan struct{}, len(watchers))
	for i, w := range watchers {
		due[i] = make(chan struct{}, 1)
		running.Go(func() { l.runWhenDue(ctx, w, due[i]) })
	}
	poll := time.NewTicker(PollInterval)
	defer poll.Stop()
	for failing := false; ; {
		triggered := l.watchersWake.Next()
		schedules, err := l.readSchedules(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			l.logger.Warn("cannot read which watchers are due", "error", err)
		}
		failing = err != nil
		for i, w := range watchers {
			if !failing && schedules[w.Name].due(l.db.Now(), w.Every) {
				trySignal(due[i])
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-poll.C:
		case <-triggered:
		}
	}
}

func (l *Log) runWhenDue(ctx context.Context, w Watcher, due chan struct{}) {
	for failing := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-due:
		}
		triggered := l.watchersWake.Next()
		ran, err := l.runPass(ctx, w)
		if err != nil && !failing && ctx.Err() == nil {
			l.logger.Warn("watcher failed; it keeps trying", "watcher", w.Name, "error", err)
		}
		if ran || err != nil {
			failing = err != nil
		}
		select {
		case <-triggered: // The trigger may have been for this watcher, and too late for the pass.
			trySignal(due)
		default:
		}
	}
}
