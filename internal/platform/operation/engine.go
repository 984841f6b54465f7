package operation

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Options configures an Engine.
type Options struct {
	// Vendors are those that are configured. Writes to others stay queued.
	Vendors map[value.Vendor]Limits
	// Wait is how long a mutation waits for its operation to end.
	Wait time.Duration
	// Expiry is how long a write that cannot be sent is retried.
	Expiry time.Duration
}

// Limits bound the work for one vendor.
type Limits struct {
	// Timeout is the time from claiming a write to its send deadline.
	Timeout time.Duration
	// Workers is how many of its operations one process handles at once.
	Workers int
}

// Engine records operations and executes them. Any number of engines can share a database.
type Engine struct {
	db      *db.DB
	log     *event.Log
	logger  *slog.Logger
	options Options
	kinds   map[string]*kind
	// known matches the operations of the registered kinds.
	known  db.Cond
	queues map[value.Vendor]*queue

	admitted        map[string]admission
	generalRules    []GeneralRule
	preconditions   []Precondition
	reconsiderKinds []task.Kind
	observers       []Observer
	taskHandlers    map[task.Kind]TaskHandler
}

// New returns an engine with no kinds.
func New(log *event.Log, logger *slog.Logger, options Options) *Engine {
	e := &Engine{db: log.DB(), log: log, logger: logger, options: options, kinds: map[string]*kind{}, known: db.Never, queues: map[value.Vendor]*queue{}}
	e.admitted, e.taskHandlers = map[string]admission{}, map[task.Kind]TaskHandler{}
	for vendor, limits := range options.Vendors {
		e.queues[vendor] = &queue{vendor: vendor, Limits: limits, jobs: map[value.ID]*job{}}
	}
	return e
}

func (e *Engine) add(name string, k *kind) {
	e.kinds[name] = k
	// The list is one SQL argument, since the queue is queried very often.
	e.known = e.db.Listed("write_name", slices.Sorted(maps.Keys(e.kinds)))
}

// Kinds describes the registered kinds, by name.
func (e *Engine) Kinds() []Declaration {
	var declarations []Declaration
	for _, name := range slices.Sorted(maps.Keys(e.kinds)) {
		declarations = append(declarations, e.kinds[name].Declaration)
	}
	return declarations
}

// Run works until ctx ends, and then finishes the vendor calls under way.
func (e *Engine) Run(ctx context.Context) {
	var vendors sync.WaitGroup
	for _, q := range e.queues {
		q.setRunning(ctx)
		vendors.Go(func() { e.dispatch(ctx, q) })
		vendors.Go(func() { e.watchAddress(ctx, q) })
	}
	vendors.Wait()
}

// Wake makes this process look for due work now rather than at its next poll.
func (e *Engine) Wake() {
	for _, q := range e.queues {
		q.wake.Notify()
	}
}

func (e *Engine) wakeQueues(ops ...*Operation) {
	for _, op := range ops {
		if q := e.queues[value.OrZero(op.Vendor)]; q != nil {
			q.wake.Notify()
		}
	}
}
