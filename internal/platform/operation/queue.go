package operation

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// queue is one process's work for one vendor. Each vendor has workers of its own,
// so that one that hangs holds up no other.
type queue struct {
	Limits
	Connection
	vendor value.Vendor
	wake   event.Signal
	// unreachableAt is when a probe last failed, in nanoseconds.
	unreachableAt atomic.Int64

	mu sync.Mutex
	// running is nil before Run, and ends when the process stops.
	running context.Context
	turns   map[value.ID]*turn
	// backlog says that due work may be waiting for a worker.
	backlog bool
	working sync.WaitGroup
}

// entry is an operation in the queue, with those whose share it counts towards.
type entry struct {
	id, personID value.ID
	caller       string
}

func entryOf(op *Operation) entry { return entry{op.ID, op.PersonID, op.RequestedBy} }

// turn is one go at an operation: claim, call the vendor, record.
type turn struct {
	entry
	q        *queue
	stopping context.Context
	// deadline is taken before the claim, so it never outlasts the stored one.
	deadline time.Time
	// calling is set while the turn takes up a worker.
	calling bool
}

// hold marks a claimed operation as this turn's until the deadline.
func (t *turn) hold(tx *event.Tx, op *Operation) {
	now := tx.DB().Now()
	op.claimedAt, op.dueAt = now, new(now.Add(t.q.Timeout+clockSkew))
}

// freeWorker lets the next turn begin while this one records.
func (t *turn) freeWorker() {
	t.q.mu.Lock()
	defer t.q.mu.Unlock()
	if t.calling && t.q.backlog {
		t.q.wake.Notify()
	}
	t.calling = false
}

func (t *turn) end() {
	t.freeWorker()
	t.q.mu.Lock()
	defer t.q.mu.Unlock()
	delete(t.q.turns, t.id)
	t.q.working.Done()
}

// load is how many workers are in use: in all, and by an entry's caller and person.
type load struct{ all, caller, person int }

func (q *queue) loadOf(e entry) (l load) {
	for _, t := range q.turns {
		if !t.calling {
			continue
		}
		if l.all++; t.caller == e.caller {
			l.caller++
		}
		if t.personID == e.personID {
			l.person++
		}
	}
	return l
}

// admits keeps the last quarter of the workers for persons who have none.
func (q *queue) admits(e entry) bool {
	l := q.loadOf(e)
	return q.running != nil && q.running.Err() == nil && q.turns[e.id] == nil && l.all < q.Workers && (l.person == 0 || l.all < q.Workers-q.Workers/4)
}

func (q *queue) begin(e entry) *turn {
	t := &turn{entry: e, q: q, stopping: q.running, deadline: time.Now().Add(q.Timeout), calling: true}
	q.turns[e.id] = t
	q.working.Add(1)
	return t
}

// reserveAtOnce returns nil if a new write must wait in the queue like the others.
func (q *queue) reserveAtOnce(e entry) *turn {
	if q.inDoubt() {
		return nil
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.admits(e) || q.backlog && q.loadOf(e).person > 0 {
		return nil
	}
	return q.begin(e)
}

// reserveFairly gives each free worker to the oldest entry of those whose caller and person have the fewest.
func (q *queue) reserveFairly(due []entry) (turns []*turn) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		due = slices.DeleteFunc(due, func(e entry) bool { return q.turns[e.id] != nil })
		admitted := slices.DeleteFunc(slices.Clone(due), func(e entry) bool { return !q.admits(e) })
		if len(admitted) == 0 {
			q.backlog = len(due) > 0
			return turns
		}
		turns = append(turns, q.begin(slices.MinFunc(admitted, func(a, b entry) int {
			x, y := q.loadOf(a), q.loadOf(b)
			return cmp.Or(x.caller-y.caller, x.person-y.person)
		})))
	}
}

// underWay returns those who have a worker, and how many turns there are in all. If no
// worker is free, the first that is freed wakes the dispatcher.
func (q *queue) underWay() (calling []entry, turns int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, t := range q.turns {
		if t.calling {
			calling = append(calling, t.entry)
		}
	}
	q.backlog = q.backlog || len(calling) >= q.Workers
	return calling, len(q.turns)
}

func (q *queue) setRunning(ctx context.Context) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.running = ctx
}

// drain waits for the turns under way, once running has ended.
func (q *queue) drain() {
	q.underWay() // Its lock makes sure that no turn is just beginning.
	q.working.Wait()
}
