package operation

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// await returns the operation when doneWaiting says so, or after Options.Wait. If this process
// has claimed it already, recorded delivers the result without a query.
func (e *Engine) await(ctx context.Context, id value.ID, recorded <-chan *Operation) (*Operation, error) {
	began, timeUp, last := time.Now(), time.After(e.options.Wait), false
	changed, stop := e.log.Listen(id)
	defer stop()
	if recorded != nil {
		select {
		case op := <-recorded:
			if op != nil && op.phase != phaseFollow {
				return op, nil
			}
		case <-timeUp:
			last = true
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	// Not every reason to stop waiting raises an event of this operation: a lost
	// answer leaves it RUNNING, and what stalls may be the write ahead of it.
	poll := time.NewTicker(event.PollInterval)
	defer poll.Stop()
	for {
		op, err := operations.Get(e.db.Read(ctx), id)
		if err != nil {
			return nil, err
		}
		done, err := e.doneWaiting(e.db.Read(ctx), op, began)
		if err != nil {
			return nil, err
		}
		if done || last {
			// A read after this response must not get older data from the cache.
			return op, e.log.CatchUp(ctx)
		}
		select {
		case <-changed:
		case <-poll.C:
		case <-timeUp:
			last = true
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// doneWaiting reports whether an operation has ended or is waiting for something slow.
func (e *Engine) doneWaiting(r db.Reader, op *Operation, since time.Time) (bool, error) {
	switch {
	case op.phase == phaseSending || op.phase == phaseFollow:
		return false, nil
	case op.phase == phaseSend && op.AttemptCount == 0:
		return e.noneInProgress(r, db.Eq("id", op.ID), since)
	case op.phase == phaseSteps && !op.Status.Finished():
		done, err := e.noneInProgress(r, db.Where("parent_id = ? AND status IN (?, ?)", op.ID, Queued, Running), since)
		if !done || err != nil {
			return false, err
		}
		// The steps may have moved on since the parent was read.
		return true, op.aggregateStored(r)
	default:
		return true, nil
	}
}

// noneInProgress reports whether none of the matching writes is being sent or polled, or is about to be sent.
func (e *Engine) noneInProgress(r db.Reader, writes db.Cond, since time.Time) (bool, error) {
	var reachable []value.Vendor
	for _, vendor := range value.Vendors {
		if !e.queues[vendor].unreachableSince(since) {
			reachable = append(reachable, vendor)
		}
	}
	next := db.And(db.Where(`phase = 'send' AND attempt = 0 AND NOT EXISTS (SELECT 1 FROM operations AS earlier
		WHERE earlier.lane = operations.lane AND earlier.sequence < operations.sequence AND earlier.`+blocksLane+`
		AND (earlier.phase IN ('look-up', 'review') OR (earlier.phase = 'send' AND earlier.attempt > 0) OR earlier.address NOT IN ('', operations.address)))`),
		db.In("vendor || ''", reachable))
	moving := db.And(writes, db.Or(db.Where("phase IN ('sending', 'follow')"), next))
	id, err := db.Value[value.ID](r, `SELECT id FROM operations WHERE `+moving.SQL()+` LIMIT 1`, moving.Args()...)
	return id == "", err
}
