package cache

import (
	"context"
	"time"
)

// Shared is the tier that replicas share; package rediscache implements it. No
// caller depends on it: when it fails, reads find nothing and writes are dropped.
//
// It is an interface because every package that can reach go-redis's types
// compiles thousands of their methods again.
type Shared interface {
	// Get returns those of the keys that have a value, in one round trip.
	Get(ctx context.Context, keys []string) map[string][]byte
	// Set stores a value in the background.
	Set(key string, encoded []byte, lifetime time.Duration)
	// Forget deletes the entries whose keys hold one of the parts.
	Forget(ctx context.Context, parts []string)
	// Take takes tokens from a caller's bucket. It returns 0, or how long to wait for them.
	Take(ctx context.Context, rate Rate, caller string, tokens int, now time.Time) time.Duration
	// Charge takes tokens in the background, even if the bucket goes into debt.
	Charge(rate Rate, caller string, tokens int, now time.Time)
	// Announce tells every replica that the log has grown. It can get lost.
	Announce()
	// Run does the background work, and passes announcements to wake, until ctx ends.
	Run(ctx context.Context, wake func())
	// Up reports whether the tier is in use at present.
	Up() bool
	// Reads returns how many round trips Get has made.
	Reads() int64
}
