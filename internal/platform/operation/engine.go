package operation

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"strconv"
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

// Engine records operations and works them off. Any number of engines can share
// a database.
type Engine struct {
	db      *db.DB
	log     *event.Log
	logger  *slog.Logger
	options Options
	kinds   map[string]kind
	// known matches the operations of the registered kinds.
	known db.Cond
	wake  map[value.Vendor]*event.Signal

	admitted      map[string]admission
	generalRules  []GeneralRule
	preconditions []Precondition
	releasing     []task.Kind
	taskHandlers  map[task.Kind]TaskHandler
}

// New returns an engine with no kinds.
func New(log *event.Log, logger *slog.Logger, options Options) *Engine {
	e := &Engine{db: log.DB(), log: log, logger: logger, options: options, kinds: map[string]kind{}, known: db.Never, wake: map[value.Vendor]*event.Signal{}}
	e.admitted, e.taskHandlers = map[string]admission{}, map[task.Kind]TaskHandler{}
	for vendor := range options.Vendors {
		e.wake[vendor] = new(event.Signal)
	}
	return e
}

func (e *Engine) add(name string, k kind) {
	e.kinds[name] = k
	// One argument for all, since the queue is asked very often.
	e.known = e.db.Listed("write_name", slices.Sorted(maps.Keys(e.kinds)))
}

// Kinds describes the registered kinds, by name.
func (e *Engine) Kinds() []Declaration {
	var declarations []Declaration
	for _, name := range slices.Sorted(maps.Keys(e.kinds)) {
		declarations = append(declarations, e.kinds[name].declaration())
	}
	return declarations
}

// Run works until ctx ends, and then finishes the vendor calls under way.
func (e *Engine) Run(ctx context.Context) {
	var vendors sync.WaitGroup
	for vendor, limits := range e.options.Vendors {
		vendors.Go(func() { e.dispatch(ctx, vendor, limits) })
	}
	vendors.Wait()
}

// Hurry makes this process look for due work now rather than at its next poll.
func (e *Engine) Hurry() {
	for _, signal := range e.wake {
		signal.Notify()
	}
}

func (e *Engine) hurry(ops ...*Operation) {
	for _, op := range ops {
		if signal := e.wake[value.OrZero(op.Vendor)]; signal != nil {
			signal.Notify()
		}
	}
}

// dispatch gives each vendor workers of its own, so that one that hangs holds up no other.
func (e *Engine) dispatch(ctx context.Context, vendor value.Vendor, limits Limits) {
	busy := map[value.ID]bool{}
	finished := make(chan value.ID)
	defer func() {
		for range len(busy) {
			<-finished
		}
	}()
	poll := time.NewTicker(event.PollInterval)
	defer poll.Stop()

	for failing := false; ctx.Err() == nil; {
		hurried := e.wake[vendor].Next()
		due, err := e.due(ctx, vendor, limits.Workers, busy)
		if err != nil && !failing && ctx.Err() == nil {
			e.logger.Error("cannot read the queue", "vendor", vendor, "error", err)
		}
		failing = err != nil
		for _, id := range due {
			busy[id] = true
			go func() {
				e.work(ctx, id, limits.Timeout)
				finished <- id
			}()
		}
		select {
		case <-ctx.Done():
		case <-poll.C:
		case <-hurried:
		case id := <-finished:
			delete(busy, id)
		}
	}
}

func (e *Engine) due(ctx context.Context, vendor value.Vendor, workers int, busy map[value.ID]bool) ([]value.ID, error) {
	if len(busy) >= workers {
		return nil, nil
	}
	// The busy ones are left out afterwards, so that the statement is always the same.
	where := db.And(db.Eq("vendor", vendor), e.isDue(e.db.Now()))
	due, err := db.Values[value.ID](e.db.Read(ctx), `SELECT id FROM operations WHERE `+where.SQL()+` ORDER BY due_at, sequence LIMIT `+strconv.Itoa(workers), where.Args()...)
	due = slices.DeleteFunc(due, func(id value.ID) bool { return busy[id] })
	return due[:min(len(due), workers-len(busy))], err
}

// isDue matches operations whose time has come and, if they are to be sent, whose
// turn too. During an upgrade it leaves the newer release's kinds to its replicas.
func (e *Engine) isDue(now time.Time) db.Cond {
	return db.And(
		db.Where("due_at <= ?", now),
		e.known,
		db.Where(`phase <> 'send' OR NOT EXISTS (SELECT 1 FROM operations AS earlier
			WHERE earlier.lane = operations.lane AND earlier.sequence < operations.sequence AND earlier.`+holdsLane+`)`),
	)
}
