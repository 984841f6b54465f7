package db

import (
	"context"
	"sync"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// turns makes this process's transactions on one id wait here, without a
// connection, so that one busy person cannot use up the pool.
type turns struct {
	mu   sync.Mutex
	byID map[value.ID]*turn
}

type turn struct {
	taken chan struct{}
	users int
}

func (t *turns) take(ctx context.Context, id value.ID) (release func(), err error) {
	t.mu.Lock()
	if t.byID == nil {
		t.byID = map[value.ID]*turn{}
	}
	own := t.byID[id]
	if own == nil {
		own = &turn{taken: make(chan struct{}, 1)}
		t.byID[id] = own
	}
	own.users++
	t.mu.Unlock()

	leave := func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		if own.users--; own.users == 0 {
			delete(t.byID, id)
		}
	}
	select {
	case own.taken <- struct{}{}:
		return func() { <-own.taken; leave() }, nil
	case <-ctx.Done():
		leave()
		return nil, ctx.Err()
	}
}
