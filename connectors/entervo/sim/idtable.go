package sim

import "iter"

// idTable holds records by a small id.
type idTable[T any] struct {
	byID    map[int]*T
	highest int
	last    int // the id that was last given out
}

func (s *idTable[T]) put(id int, record *T) {
	if s.byID == nil {
		s.byID = map[int]*T{}
	}
	s.byID[id], s.highest = record, max(s.highest, id)
}

// next gives out the next free id from low to high, or 0 if there is none.
func (s *idTable[T]) next(low, high int) int {
	for range high - low + 1 {
		if s.last++; s.last < low || s.last > high {
			s.last = low
		}
		if s.byID[s.last] == nil {
			return s.last
		}
	}
	return 0
}

// between yields the records from one id to another, in order.
func (s *idTable[T]) between(low, high int) iter.Seq[*T] {
	return func(yield func(*T) bool) {
		for id := low; id <= min(high, s.highest); id++ {
			if record := s.byID[id]; record != nil && !yield(record) {
				return
			}
		}
	}
}

func (s *idTable[T]) all() iter.Seq[*T] { return s.between(0, s.highest) }
