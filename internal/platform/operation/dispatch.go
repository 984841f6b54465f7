package operation

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// dispatch hands a vendor's due operations to its workers until ctx ends.
func (e *Engine) dispatch(ctx context.Context, q *queue) {
	defer q.drain()
	poll := time.NewTicker(event.PollInterval)
	defer poll.Stop()
	// searched is when dueOfOthers last found nothing.
	var searched time.Time
	for failing := false; ctx.Err() == nil; {
		woken := q.wake.Next()
		err := e.startDue(ctx, q, &searched)
		if err != nil && !failing && ctx.Err() == nil {
			e.logger.Error("cannot read the queue", "vendor", q.vendor, "error", err)
		}
		failing = err != nil
		select {
		case <-ctx.Done():
		case <-poll.C:
		case <-woken:
		}
	}
}

// startDue starts a job for each due operation that can get a worker.
func (e *Engine) startDue(ctx context.Context, q *queue, searched *time.Time) error {
	calling, jobs := q.activeJobs()
	if len(calling) >= q.Workers {
		return nil
	}
	limit := 2*q.Workers + jobs
	due, err := e.due(ctx, q, db.Cond{}, limit)
	if err != nil {
		return err
	}
	if len(due) > 0 && !q.reachable(ctx) {
		return e.expireDuringOutage(ctx, q)
	}
	if len(due) == limit && time.Since(*searched) > event.PollInterval/2 {
		others, err := e.dueOfOthers(ctx, q, append(calling, due[0]))
		if err != nil {
			return err
		}
		if due = append(due, others...); len(others) == 0 {
			*searched = time.Now()
		}
	}
	for _, j := range q.reserveFairly(due) {
		go e.claimAndWork(j)
	}
	return nil
}

// dueOfOthers finds due operations of callers, and of persons, who have
// no worker. They may be far back in a long queue.
func (e *Engine) dueOfOthers(ctx context.Context, q *queue, served []entry) ([]entry, error) {
	var callers []string
	var persons []value.ID
	for _, s := range served {
		callers, persons = append(callers, s.caller), append(persons, s.personID)
	}
	var others []entry
	for _, filter := range []db.Cond{db.In("caller", callers), db.In("COALESCE(person_id, '')", persons)} {
		found, err := e.due(ctx, q, db.Where("NOT ("+filter.SQL()+")", filter.Args()...), q.Workers)
		if others = append(others, found...); err != nil {
			return nil, err
		}
	}
	return others, nil
}

func (e *Engine) due(ctx context.Context, q *queue, filter db.Cond, limit int) (due []entry, err error) {
	where := db.And(db.Eq("vendor", q.vendor), filter, e.isDue(q))
	err = e.db.Read(ctx).Each(`SELECT id, COALESCE(person_id, ''), caller FROM operations WHERE `+where.SQL()+` ORDER BY due_at, sequence LIMIT ?`,
		append(where.Args(), limit), func(scan db.Scan) error {
			var next entry
			err := scan(&next.id, &next.personID, &next.caller)
			due = append(due, next)
			return err
		})
	return due, err
}

// isDue matches operations whose due time has passed and that, if unsent, are first in their lane. It
// leaves out unknown kinds, which during an upgrade belong to the newer release.
func (e *Engine) isDue(q *queue) db.Cond {
	return db.And(
		db.Where("due_at <= ? AND address IN ('', ?)", e.db.Now(), q.Address),
		e.known,
		db.Where(`phase <> 'send' OR NOT EXISTS (SELECT 1 FROM operations AS earlier
			WHERE earlier.lane = operations.lane AND earlier.sequence < operations.sequence AND earlier.`+blocksLane+`)`),
	)
}
