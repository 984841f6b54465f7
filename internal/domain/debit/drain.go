package debit

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// workers is how many rows of a queue are processed at once.
const workers = 4

// queue is a table whose rows have a due time.
type queue[T any] struct {
	table                *db.Table[T]
	keyColumn, dueColumn string
	key                  func(*T) value.ID
}

// drain works on due rows until none is left. A slow row holds up only its own
// worker. work must postpone a row that fails and return that failure as postponedError;
// any other error ends the pass.
func (q queue[T]) drain(ctx context.Context, database *db.DB, work func(*T) error) error {
	type result struct {
		key value.ID
		err error
	}
	busy, results := map[value.ID]bool{}, make(chan result)
	poll := time.NewTicker(event.PollInterval)
	defer poll.Stop()

	var fatal, lastPostponed error
	for {
		if fatal == nil && len(busy) < workers {
			var due []*T
			taken := db.In(q.keyColumn, slices.Collect(maps.Keys(busy)))
			where := db.And(db.Where(q.dueColumn+" <= ?", database.Now()), db.Where("NOT ("+taken.SQL()+")", taken.Args()...))
			due, fatal = q.table.First(database.Read(ctx), workers-len(busy), where, db.Asc(q.dueColumn))
			for _, row := range due {
				key := q.key(row)
				busy[key] = true
				go func() { results <- result{key, work(row)} }()
			}
		}
		if len(busy) == 0 {
			return errors.Join(fatal, lastPostponed)
		}
		select {
		case <-poll.C:
		case r := <-results:
			delete(busy, r.key)
			if _, ok := errors.AsType[postponedError](r.err); ok {
				lastPostponed = r.err
			} else if fatal == nil {
				fatal = r.err
			}
		}
	}
}

// postponedError is the failure of one row, which will be tried again later.
type postponedError struct{ error }

// retryAfter returns a delay that doubles with each consecutive failure, up to the sweep interval.
func (s *Service) retryAfter(failures int) time.Duration {
	return min(time.Second<<min(failures, 20), s.sweep)
}
