package db

import (
	"context"
	"sync"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// keyedMutex makes this process's transactions on one id wait here, without a
// connection, so that one busy person cannot use up the pool.
type keyedMutex struct {
	mu   sync.Mutex
	byID map[value.ID]*mutexEntry
}

type mutexEntry struct {
	taken chan struct{}
	users int
}

func (t *keyedMutex) lock(ctx context.Context, id value.ID) (release func(), err error) {
	t.mu.Lock()
	if t.byID == nil {
		t.byID = map[value.ID]*mutexEntry{}
	}
	entry := t.byID[id]
	if entry == nil {
		entry = &mutexEntry{taken: make(chan struct{}, 1)}
		t.byID[id] = entry
	}
	entry.users++
	t.mu.Unlock()

	leave := func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		if entry.users--; entry.users == 0 {
			delete(t.byID, id)
		}
	}
	select {
	case entry.taken <- struct{}{}:
		return func() { <-entry.taken; leave() }, nil
	case <-ctx.Done():
		leave()
		return nil, ctx.Err()
	}
}
