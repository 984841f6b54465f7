// Package cache keeps facts fetched from slow systems, in the process and in Redis.
//
// Nothing is ever deleted to make it fresh. An entry carries the position that
// a log of changes had before the fetch began, and is void once one of its tags
// was invalidated at a later position. So a slow fetch cannot bring back an old
// value, and losing Redis loses nothing.
//
// It is not part of the module's Go API.
package cache

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/stadttor/stadttor/cache/bounded"
)

// Options configures a Cache.
type Options struct {
	// MaxBytes bounds the in-process tier, measured as JSON. Default 64 MiB.
	MaxBytes uint64
	// MaxStale is the greatest age at which an entry is still served when its
	// source is down. Default 24 h.
	MaxStale time.Duration
	// SourceDown says whether a fetch's error allows serving an expired entry.
	SourceDown func(error) bool
	// LowPriority, if set, tells the callers whose fetches may wait long for their
	// turn. No other caller shares those.
	LowPriority func(context.Context) bool
	// Confidential, if set, tells by its JSON a value that must stay out of Redis.
	Confidential func(string) bool
	// Shared may be nil.
	Shared Shared
	Now    func() time.Time
}

// Cache holds the entries of any number of Sources.
type Cache struct {
	Versions

	options Options
	local   bounded.Map[entryKey, *entry]

	mu      sync.Mutex
	flights map[entryKey]*flight
}

// entryKey is a Source's name and one of its keys.
type entryKey struct {
	source string
	key    any
}

// entry is immutable once stored.
type entry struct {
	value    any // the V of the Source that its key names
	position int64
	slots    []slot
	asOf     time.Time
	size     int
}

// New returns an empty cache.
func New(options Options) *Cache {
	options.MaxBytes = cmp.Or(options.MaxBytes, 64<<20)
	options.MaxStale = cmp.Or(options.MaxStale, 24*time.Hour)
	return &Cache{
		options: options,
		flights: map[entryKey]*flight{},
		local:   bounded.New[entryKey, *entry](options.MaxBytes, 0),
	}
}

// overhead is what an entry weighs beside its value.
const overhead = 300

// keep stores an entry unless a later fetch has already stored its own.
func (c *Cache) keep(key entryKey, fetched *entry) {
	c.local.SetUnless(key, fetched, fetched.size+overhead, func(old *entry) bool {
		return old.position > fetched.position || old.position == fetched.position && old.asOf.After(fetched.asOf)
	})
}
