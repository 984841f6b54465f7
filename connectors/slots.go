package connectors

import (
	"context"
	"slices"
	"sync"
)

type callerKey struct{}

// WithCaller names on whose behalf calls are made. Callers share Options.MaxConcurrent evenly, and one caller
// gets at most three quarters of it, so that a busy one does not delay the others.
func WithCaller(ctx context.Context, name string) context.Context {
	return context.WithValue(ctx, callerKey{}, name)
}

// slots is a fair semaphore for concurrent calls. A free slot goes to the waiting caller who holds the fewest.
type slots struct {
	size int

	mu    sync.Mutex
	taken int
	held  map[string]int
	// waiting is each caller's queue of calls. callers lists those with a queue, the longest waiting first.
	waiting map[string][]chan struct{}
	callers []string
}

func newSlots(size int) *slots {
	return &slots{size: size, held: map[string]int{}, waiting: map[string][]chan struct{}{}}
}

func (s *slots) acquire(ctx context.Context) (release func(), err error) {
	caller, _ := ctx.Value(callerKey{}).(string)
	granted := make(chan struct{})
	s.update(func() {
		if len(s.waiting[caller]) == 0 {
			s.callers = append(s.callers, caller)
		}
		s.waiting[caller] = append(s.waiting[caller], granted)
	})
	free := func() {
		if s.taken, s.held[caller] = s.taken-1, s.held[caller]-1; s.held[caller] == 0 {
			delete(s.held, caller)
		}
	}
	select {
	case <-granted:
		return func() { s.update(free) }, nil
	case <-ctx.Done():
	}
	s.update(func() {
		if i := slices.Index(s.waiting[caller], granted); i >= 0 {
			s.dequeue(caller, i)
		} else {
			free() // It was granted just now.
		}
	})
	return nil, ctx.Err()
}

// update runs do under the lock, and then grants the free slots.
func (s *slots) update(do func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	do()
	for s.taken < s.size {
		eligible := slices.DeleteFunc(slices.Clone(s.callers), func(caller string) bool { return caller != "" && s.held[caller] >= s.size-s.size/4 })
		if len(eligible) == 0 {
			return
		}
		next := slices.MinFunc(eligible, func(a, b string) int { return s.held[a] - s.held[b] })
		s.taken++
		s.held[next]++
		close(s.waiting[next][0])
		s.dequeue(next, 0)
	}
}

// dequeue removes a waiting call, and puts its caller last.
func (s *slots) dequeue(caller string, i int) {
	s.callers = slices.DeleteFunc(s.callers, func(other string) bool { return other == caller })
	if s.waiting[caller] = slices.Delete(s.waiting[caller], i, i+1); len(s.waiting[caller]) == 0 {
		delete(s.waiting, caller)
	} else {
		s.callers = append(s.callers, caller)
	}
}
