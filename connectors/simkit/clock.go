package simkit

import (
	"slices"
	"sort"
	"sync"
	"time"
	_ "time/tzdata" // For hosts without a zone database.
)

// Berlin is the vendors' time zone.
var Berlin, _ = time.LoadLocation("Europe/Berlin") // The zone is compiled in.

// Clock is a simulator's time. It runs with the wall clock until Freeze, and
// starts scheduled work as it passes. The zero value is ready to use.
type Clock struct {
	mu      sync.Mutex
	offset  time.Duration
	frozen  time.Time // zero while the clock runs
	tasks   []task    // in the order in which they are due
	timer   *time.Timer
	stopped bool

	running sync.Mutex // held while tasks run, so that they keep their order
}

type task struct {
	due time.Time
	run func()
}

// Now returns the simulator's time.
func (c *Clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now()
}

func (c *Clock) now() time.Time {
	if !c.frozen.IsZero() {
		return c.frozen
	}
	return time.Now().Add(c.offset)
}

// Freeze stops the clock at the given time; only Advance moves it from then on.
func (c *Clock) Freeze(at time.Time) {
	c.mu.Lock()
	c.frozen = at
	c.mu.Unlock()
	c.runDue()
}

// Advance moves the clock forward, and returns when all work due by then has run. Any
// work that those tasks schedule is timed from the new time.
func (c *Clock) Advance(by time.Duration) {
	c.mu.Lock()
	if c.frozen.IsZero() {
		c.offset += by
	} else {
		c.frozen = c.frozen.Add(by)
	}
	c.mu.Unlock()
	c.runDue()
}

// After schedules work. It never runs it on the caller's goroutine, so the
// caller may hold a lock that the work takes.
func (c *Clock) After(delay time.Duration, run func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.stopped {
		return
	}
	due := c.now().Add(delay)
	i := sort.Search(len(c.tasks), func(i int) bool { return c.tasks[i].due.After(due) })
	c.tasks = slices.Insert(c.tasks, i, task{due: due, run: run})
	c.resetTimer()
}

// Stop drops scheduled work and waits for work that is running.
func (c *Clock) Stop() {
	c.mu.Lock()
	c.stopped, c.tasks = true, nil
	c.resetTimer()
	c.mu.Unlock()
	c.runDue()
}

func (c *Clock) resetTimer() {
	if c.timer != nil {
		c.timer.Stop()
	}
	if len(c.tasks) == 0 {
		return
	}
	if wait := c.tasks[0].due.Sub(c.now()); wait <= 0 || c.frozen.IsZero() {
		c.timer = time.AfterFunc(wait, c.runDue)
	}
}

func (c *Clock) runDue() {
	c.running.Lock()
	defer c.running.Unlock()
	for run := c.popDue(); run != nil; run = c.popDue() {
		run()
	}
}

func (c *Clock) popDue() func() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.tasks) == 0 || c.tasks[0].due.After(c.now()) {
		c.resetTimer()
		return nil
	}
	run := c.tasks[0].run
	c.tasks = c.tasks[1:]
	return run
}
