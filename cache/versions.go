package cache

import (
	"hash/fnv"
	"sync/atomic"
)

const slotCount = 1 << 18

// slot is where a tag's version is kept.
type slot uint32

// Versions knows, for every tag, the log position at which it last changed.
//
// Tags share a fixed number of slots, so its memory does not grow. Two tags in
// one slot cost a needless fetch, never a wrong answer.
type Versions struct {
	position atomic.Int64
	floor    atomic.Int64
	slots    [slotCount]atomic.Int64
}

// Invalidate invalidates what was fetched before position and has one of the tags. It
// may run ahead of Advance: nothing with those tags is cached until that catches up.
func (v *Versions) Invalidate(position int64, tags []string) {
	for _, slot := range slotsOf(tags) {
		version := &v.slots[slot]
		for old := version.Load(); old < position && !version.CompareAndSwap(old, position); {
			old = version.Load()
		}
	}
}

// InvalidateAll invalidates everything that was fetched before position. It is for
// when a part of the log can no longer be read.
func (v *Versions) InvalidateAll(position int64) { v.floor.Store(position) }

// Advance says that all invalidations up to position have been passed in.
func (v *Versions) Advance(position int64) { v.position.Store(position) }

func (v *Versions) invalidated(position int64, slots []slot) bool {
	for _, slot := range slots {
		if v.slots[slot].Load() > position {
			return true
		}
	}
	return v.floor.Load() > position
}

func slotsOf(tags []string) []slot {
	slots := make([]slot, len(tags))
	for i, tag := range tags {
		hash := fnv.New64a()
		_, _ = hash.Write([]byte(tag)) // A hash takes every write.
		slots[i] = slot(hash.Sum64() % slotCount)
	}
	return slots
}
