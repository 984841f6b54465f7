package cache

import (
	"context"
	"sync"
)

// Lookup is where an item was found.
type Lookup string

// The results of a look-up. An item that is served Stale was a Miss first.
const (
	Hit      Lookup = "hit"
	RedisHit Lookup = "redis"
	Miss     Lookup = "miss"
	Stale    Lookup = "stale"
)

// Read is a Source's name with the result of a look-up in it.
type Read struct {
	Source string
	Lookup Lookup
}

// Counter counts the items that a piece of work reads: each once, however many
// fields it fills. A nil Counter counts nothing.
type Counter struct {
	mu     sync.Mutex
	seen   map[entryKey]Lookup
	counts map[Read]int
}

type counterKey struct{}

// WithCounter starts counting what is read under the context.
func WithCounter(ctx context.Context) (context.Context, *Counter) {
	c := new(Counter)
	return context.WithValue(ctx, counterKey{}, c), c
}

// Drain returns the counts since it was last called.
func (c *Counter) Drain() (counts map[Read]int) {
	if c == nil {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	counts, c.counts = c.counts, nil
	return counts
}

// Reset lets the items that were read count again.
func (c *Counter) Reset() {
	if c == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.seen = nil
}

func (s *Source[K, V]) count(ctx context.Context, key K, lookup Lookup) {
	if c, ok := ctx.Value(counterKey{}).(*Counter); ok {
		c.add(s.entryKey(key), lookup)
	}
}

func (c *Counter) add(key entryKey, lookup Lookup) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if before, seen := c.seen[key]; seen && (before != Miss || lookup != Stale) {
		return
	}
	if c.seen == nil {
		c.seen = map[entryKey]Lookup{}
	}
	if c.counts == nil {
		c.counts = map[Read]int{}
	}
	c.seen[key] = lookup
	c.counts[Read{key.source, lookup}]++
}
