package direct

import (
	"context"
	"sync"

	"github.com/99designs/gqlgen/graphql"
)

// queueCapacity is enough for a customer's screen.
const queueCapacity = 24

// execution computes one response, or one query's first part and its patches.
type execution struct {
	// ctx collects the fields' errors, whose paths start with the number of their call.
	ctx    context.Context
	op     *graphql.OperationContext
	plan   *Plan
	fields Fields

	mu sync.Mutex
	// changed is signalled when a part is complete.
	changed sync.Cond
	calls   int
	// queue holds the columns that have calls left to start.
	queue []*column
	// spare is whether a goroutine has been started that has not yet looked at the queue.
	spare bool
	// deferred holds the fragments that are under way, or complete and not yet sent.
	deferred []*deferredPart
}

// part is work that is sent in one piece.
type part struct {
	ctx context.Context
	// pending counts the columns that it waits for.
	pending int
}

func newExecution(ctx context.Context, op *graphql.OperationContext, plan *Plan, fields Fields) *execution {
	e := &execution{ctx: graphql.WithFreshResponseContext(ctx), op: op, plan: plan, fields: fields, calls: 1}
	e.changed.L, e.queue = &e.mu, make([]*column, 0, queueCapacity)
	return e
}

// run completes a range of a visit's fields, and all below them.
func (e *execution) run(ctx context.Context, v *visit, from, to int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	p := &part{ctx: ctx}
	e.start(p, v, from, to)
	for e.work(); p.pending > 0; {
		e.changed.Wait()
	}
}

// start gives a range of a visit's fields their columns. The caller holds mu.
func (e *execution) start(p *part, v *visit, from, to int) {
	for i := from; i < to; i++ {
		f := &v.plan.fields[i]
		if !f.canWait && (f.below == nil || f.inline != nil) {
			continue
		}
		c := v.batch.column(f)
		if c == nil {
			c = e.newColumn(p.ctx, v.batch, f)
		}
		if v.slots[i].column = c; c.done {
			e.descend(waiter{p, v, i})
		} else {
			p.pending++
			c.waiters = append(c.waiters, waiter{p, v, i})
		}
	}
}

func (e *execution) newColumn(ctx context.Context, b *batch, f *field) *column {
	c := &column{field: f, parent: b}
	if c.values, c.waiters = c.firstValue[:], c.firstWaiter[:0]; len(b.objects) != 1 {
		c.values = make([]Value, len(b.objects))
	}
	if e.plan.incremental {
		b.columns = append(b.columns, c)
	}
	if !f.canWait {
		for i, object := range b.objects {
			c.values[i] = e.read(b.typ, f, object)
		}
		c.finish()
		return c
	}
	var err error
	if c.arguments, err = e.arguments(b.typeName, f); err != nil {
		for i := range c.values {
			c.values[i].content = err
		}
		c.finish()
		return c
	}
	if b.scope != nil {
		ctx = b.scope(ctx)
	}
	c.ctx, c.firstCall, c.siblings.unfinished = ctx, e.calls, len(b.objects)
	if len(b.objects) > 1 {
		c.ctx = context.WithValue(ctx, siblingsKey{}, &c.siblings)
	}
	e.calls += len(b.objects)
	e.queue = append(e.queue, c)
	return c
}

// descend starts on the objects in a column that is done.
func (e *execution) descend(w waiter) {
	s := &w.visit.slots[w.field]
	s.below = make([]visit, len(s.column.batches))
	for i := range s.below {
		b := &s.column.batches[i]
		plan := e.plan.object(w.visit.plan.fields[w.field].below, b.typeName, e.op.Variables)
		b.typ, s.below[i] = plan.typ, *newVisit(plan, b)
		e.start(w.part, &s.below[i], 0, len(plan.fields))
	}
}

// work makes calls until the queue is empty. While more are queued, one spare
// goroutine stands by, which takes over as soon as a call blocks. So calls that
// wait run concurrently, and the others cost no goroutine. The caller holds mu.
func (e *execution) work() {
	for len(e.queue) > 0 {
		c := e.queue[0]
		i := c.started
		if c.started++; c.started == len(c.values) {
			e.queue = e.queue[1:]
		}
		e.keepSpare()
		e.mu.Unlock()
		c.values[i] = e.call(c, i)
		last := c.siblings.leave()
		e.mu.Lock()
		if !last {
			continue
		}
		c.finish()
		for _, w := range c.waiters {
			e.descend(w)
			if w.part.pending--; w.part.pending == 0 {
				e.changed.Signal()
			}
		}
	}
}

func (e *execution) keepSpare() {
	if e.spare || len(e.queue) == 0 {
		return
	}
	e.spare = true
	go func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		e.spare = false
		e.work()
	}()
}
