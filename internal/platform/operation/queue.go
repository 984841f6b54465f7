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
	// nextExpiryCheck is for the dispatcher alone.
	nextExpiryCheck time.Time

	mu sync.Mutex
	// running is nil before Run, and ends when the process stops.
	running context.Context
	jobs    map[value.ID]*job
	// backlog says that due work may be waiting for a worker.
	backlog bool
	working sync.WaitGroup
}

// entry is an operation in the queue, with the caller and person among whom workers are shared fairly.
type entry struct {
	id, personID value.ID
	caller       string
}

func entryOf(op *Operation) entry { return entry{op.ID, op.PersonID, op.RequestedBy} }

// job is one worker's handling of an operation: claim, call the vendor, record.
type job struct {
	entry
	q        *queue
	stopping context.Context
	// deadline is taken before the claim, so it never outlasts the stored one.
	deadline time.Time
	// calling is set while the job takes up a worker.
	calling bool
}

// setDeadline reserves a claimed operation for this job until the send deadline.
func (j *job) setDeadline(tx *event.Tx, op *Operation) {
	now := tx.DB().Now()
	op.claimedAt, op.dueAt = now, new(now.Add(j.q.Timeout+clockSkew))
}

// freeWorker lets the next job begin while this one records.
func (j *job) freeWorker() {
	j.q.mu.Lock()
	defer j.q.mu.Unlock()
	if j.calling && j.q.backlog {
		j.q.wake.Notify()
	}
	j.calling = false
}

func (j *job) end() {
	j.freeWorker()
	j.q.mu.Lock()
	defer j.q.mu.Unlock()
	delete(j.q.jobs, j.id)
	j.q.working.Done()
}

// load is how many workers are in use: in all, and by an entry's caller and person.
type load struct{ all, caller, person int }

func (q *queue) loadOf(e entry) (l load) {
	for _, j := range q.jobs {
		if !j.calling {
			continue
		}
		if l.all++; j.caller == e.caller {
			l.caller++
		}
		if j.personID == e.personID {
			l.person++
		}
	}
	return l
}

// hasWorkerFor reports whether an entry can start now. The last quarter
// of the workers is kept for persons who have none.
func (q *queue) hasWorkerFor(e entry) bool {
	l := q.loadOf(e)
	return q.running != nil && q.running.Err() == nil && q.jobs[e.id] == nil && l.all < q.Workers && (l.person == 0 || l.all < q.Workers-q.Workers/4)
}

func (q *queue) begin(e entry) *job {
	j := &job{entry: e, q: q, stopping: q.running, deadline: time.Now().Add(q.Timeout), calling: true}
	q.jobs[e.id] = j
	q.working.Add(1)
	return j
}

// tryReserve starts a job for a new write at once. It returns nil if the write must wait in the queue.
func (q *queue) tryReserve(e entry) *job {
	if q.failing() {
		return nil
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.hasWorkerFor(e) || q.backlog && q.loadOf(e).person > 0 {
		return nil
	}
	return q.begin(e)
}

// reserveFairly gives each free worker to the oldest entry among those whose caller and person use the fewest workers.
func (q *queue) reserveFairly(due []entry) (jobs []*job) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		due = slices.DeleteFunc(due, func(e entry) bool { return q.jobs[e.id] != nil })
		admitted := slices.DeleteFunc(slices.Clone(due), func(e entry) bool { return !q.hasWorkerFor(e) })
		if len(admitted) == 0 {
			q.backlog = len(due) > 0
			return jobs
		}
		jobs = append(jobs, q.begin(slices.MinFunc(admitted, func(a, b entry) int {
			x, y := q.loadOf(a), q.loadOf(b)
			return cmp.Or(x.caller-y.caller, x.person-y.person)
		})))
	}
}

// activeJobs returns the entries that have a worker, and the number of all jobs. If no
// worker is free, the first that is freed wakes the dispatcher.
func (q *queue) activeJobs() (calling []entry, jobs int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, j := range q.jobs {
		if j.calling {
			calling = append(calling, j.entry)
		}
	}
	q.backlog = q.backlog || len(calling) >= q.Workers
	return calling, len(q.jobs)
}

func (q *queue) setRunning(ctx context.Context) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.running = ctx
}

// drain waits for the jobs under way, once running has ended.
func (q *queue) drain() {
	q.activeJobs() // Its lock makes sure that no job is just beginning.
	q.working.Wait()
}
