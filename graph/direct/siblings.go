package direct

import (
	"context"
	"sync"
)

// Loader takes the keys that the objects of a list ask for.
type Loader interface {
	// Dispatch starts to load the keys, and does not wait for them.
	Dispatch(keys []any)
}

// Gather hands a key to a loader, together with those of the resolver's siblings:
// the calls of the same field for the other objects at that place of the response.
// It returns once each of them has come here too or has ended, and the keys are
// dispatched. No timer is involved, so a busy machine does not split a batch.
func Gather(ctx context.Context, loader Loader, key any) {
	s, ok := ctx.Value(siblingsKey{}).(*siblings)
	if !ok {
		loader.Dispatch([]any{key})
		return
	}
	s.mu.Lock()
	if s.keys == nil {
		s.keys, s.dispatched = map[Loader][]any{}, make(chan struct{})
	}
	s.keys[loader] = append(s.keys[loader], key)
	s.waiting++
	dispatched := s.dispatched
	s.dispatchIfAllWait()
	s.mu.Unlock()
	<-dispatched
}

type siblingsKey struct{}

// siblings are the calls of one column.
type siblings struct {
	mu                  sync.Mutex
	unfinished, waiting int
	keys                map[Loader][]any
	dispatched          chan struct{}
}

// leave ends a call, and reports whether it was the last.
func (s *siblings) leave() (last bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unfinished--
	s.dispatchIfAllWait()
	return s.unfinished == 0
}

func (s *siblings) dispatchIfAllWait() {
	if s.waiting == 0 || s.waiting < s.unfinished {
		return
	}
	for loader, keys := range s.keys {
		loader.Dispatch(keys)
	}
	close(s.dispatched)
	s.keys, s.waiting = nil, 0
}
