package cache

import (
	"context"
	"fmt"
	"slices"
)

// flight is a fetch under way, which equal calls share.
type flight struct {
	position int64
	// lowPriority is set where the fetch may be queued for long.
	lowPriority bool
	done        chan struct{}
	entry       *entry
	err         error
}

func (f *flight) wait(ctx context.Context) (*entry, error) {
	select {
	case <-f.done:
		return f.entry, f.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// startFlights returns a flight for each key. It joins one under way only if
// the key's tags have not been invalidated since that one began, and its priority
// is not below the caller's.
func (s *Source[K, V]) startFlights(ctx context.Context, keys []K) map[K]*flight {
	if len(keys) == 0 {
		return nil
	}
	c := s.Cache
	position := c.position.Load()
	lowPriority := c.options.LowPriority != nil && c.options.LowPriority(ctx)
	flights := make(map[K]*flight, len(keys))
	var own []K

	c.mu.Lock()
	for _, key := range keys {
		if flights[key] != nil {
			continue // Asked for twice; a second flight would be completed twice.
		}
		f := c.flights[s.entryKey(key)]
		if f == nil || c.invalidated(f.position, slotsOf(s.Tags(key))) || f.lowPriority && !lowPriority {
			f = &flight{position: position, lowPriority: lowPriority, done: make(chan struct{})}
			// A flight may have completed since the caller looked.
			if e := s.fresh(key); e != nil {
				f.entry = e
				close(f.done)
			} else {
				c.flights[s.entryKey(key)] = f
				own = append(own, key)
			}
		}
		flights[key] = f
	}
	c.mu.Unlock()

	batches := slices.Collect(slices.Chunk(own, 1))
	if s.Batches != nil && len(own) > 1 {
		batches = s.Batches(own)
	}
	for _, batch := range batches {
		go s.runFlights(untraced(context.WithoutCancel(ctx)), batch, flights)
	}
	return flights
}

func (s *Source[K, V]) runFlights(ctx context.Context, keys []K, flights map[K]*flight) {
	c := s.Cache
	asOf := c.options.Now()
	values, err := s.fetch(ctx, keys)
	for _, key := range keys {
		f := flights[key]
		if f.err = err; err == nil {
			f.entry, f.err = s.store(key, stored[V]{Position: f.position, AsOf: asOf, Value: values[key]})
		}
		c.mu.Lock()
		if c.flights[s.entryKey(key)] == f {
			delete(c.flights, s.entryKey(key))
		}
		c.mu.Unlock()
		close(f.done)
	}
}

func (s *Source[K, V]) fetch(ctx context.Context, keys []K) (values map[K]V, err error) {
	// No request's recovery covers this goroutine.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("fetch %s: panic: %v", s.Name, cause)
		}
	}()
	if len(keys) > 1 {
		return s.FetchMany(ctx, keys)
	}
	v, err := s.Fetch(ctx, keys[0])
	return map[K]V{keys[0]: v}, err
}
