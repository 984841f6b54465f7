package cache

import (
	"context"
	"slices"
	"sync"
	"time"
)

// Trace records what a piece of work reads, so that a Memo can keep its result
// until any of that changes or expires.
type Trace struct {
	cache  *Cache
	parent *Trace
	// lastSerial is the number of the cache's newest entry when the trace began.
	lastSerial int64

	mu           sync.Mutex
	dependencies dependencies
	uncacheable  bool
	readNewer    bool
}

// dependencies is what a value was computed from.
type dependencies struct {
	// position is where the log ended before anything was read.
	position int64
	slots    []slot
	expires  time.Time
}

type traceKey struct{}

// Trace begins a trace whose result lasts until expires at the latest. What it
// reads also counts for a trace that ctx has already.
func (c *Cache) Trace(ctx context.Context, expires time.Time) (context.Context, *Trace) {
	t := &Trace{cache: c, parent: traceOf(ctx), lastSerial: c.serial.Load(), dependencies: dependencies{position: c.position.Load(), expires: expires}}
	return t.Context(ctx), t
}

// Context returns a context whose reads the trace records.
func (t *Trace) Context(ctx context.Context) context.Context {
	return context.WithValue(ctx, traceKey{}, t)
}

func traceOf(ctx context.Context) *Trace {
	t, _ := ctx.Value(traceKey{}).(*Trace)
	return t
}

// untraced is for a fetch. It is recorded later, when its entry is read.
func untraced(ctx context.Context) context.Context {
	return context.WithValue(ctx, traceKey{}, (*Trace)(nil))
}

// Depend records that the work has read the data with these tags.
func (t *Trace) Depend(tags ...string) {
	t.mu.Lock()
	expires := t.dependencies.expires
	t.mu.Unlock()
	t.record(slotsOf(tags), expires, 0)
}

// Unchanged reports whether the work still sees the data as it was when the trace
// began: none of its tags was invalidated, and it has read no entry that arrived later.
func (t *Trace) Unchanged() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return !t.readNewer && !t.cache.invalidated(t.dependencies.position, t.dependencies.slots)
}

// MarkUncacheable keeps the result of the work under ctx out of every Memo.
func MarkUncacheable(ctx context.Context) {
	for t := traceOf(ctx); t != nil; t = t.parent {
		t.mu.Lock()
		t.uncacheable = true
		t.mu.Unlock()
	}
}

// record adds dependencies. serial is that of the entry that was read, or 0.
func (t *Trace) record(slots []slot, expires time.Time, serial int64) {
	for ; t != nil; t = t.parent {
		t.mu.Lock()
		t.dependencies.slots = append(t.dependencies.slots, slots...)
		if expires.Before(t.dependencies.expires) {
			t.dependencies.expires = expires
		}
		t.readNewer = t.readNewer || serial > t.lastSerial
		t.mu.Unlock()
	}
}

// result returns the work's dependencies, or false if it must not be cached.
func (t *Trace) result() (dependencies, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	d := &t.dependencies
	slices.Sort(d.slots)
	d.slots = slices.Compact(d.slots)
	return dependencies{d.position, slices.Clone(d.slots), d.expires}, !t.uncacheable
}
