// Package cache keeps values fetched from slow systems, in the process and in Redis.
//
// Invalidation deletes nothing. An entry carries the position that a log of
// changes had before the fetch began, and is ignored once one of its tags
// was invalidated at a later position. So a slow fetch cannot bring back an old
// value, and losing Redis loses nothing.
//
// It is not part of the module's Go API.
package cache

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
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
	// LowPriority, if set, identifies callers whose fetches may be queued for long.
	// Other callers do not share those fetches.
	LowPriority func(context.Context) bool
	// Confidential, if set, reports whether a value, given as JSON, must stay out of Redis.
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
	// serial numbers the entries in the order of their arrival.
	serial atomic.Int64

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
	serial   int64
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

// overhead is the bytes that an entry takes beside its value.
const overhead = 300

// keep stores an entry unless a later fetch has already stored its own.
func (c *Cache) keep(key entryKey, fetched *entry) {
	fetched.serial = c.serial.Add(1)
	c.local.SetUnless(key, fetched, fetched.size+overhead, func(old *entry) bool {
		return old.position > fetched.position || old.position == fetched.position && old.asOf.After(fetched.asOf)
	})
}
