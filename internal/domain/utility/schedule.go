package utility

import (
	"cmp"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Schedule is a value that changes on given days, sorted by day.
type Schedule[T comparable] []Dated[T]

// Dated is a value with its first day, which is zero where that is not known.
type Dated[T comparable] struct {
	From  value.Date `json:"from,omitzero"`
	Value T          `json:"value"`
	// Sequence is that of the operation that set it. It decides between values
	// for one day, whichever Schleupen confirmed first.
	Sequence int64 `json:"sequence,omitzero"`
	// ConfirmedAt is when Schleupen confirmed it, or zero for an imported value.
	ConfirmedAt time.Time `json:"confirmedAt,omitzero"`
	// ByCustomer is set where the customer chose it without staff.
	ByCustomer bool `json:"byCustomer,omitzero"`
}

// With returns the schedule with one more change.
func (s Schedule[T]) With(change Dated[T]) Schedule[T] {
	return slices.SortedStableFunc(slices.Values(append(slices.Clone(s), change)), func(a, b Dated[T]) int {
		return cmp.Or(a.From.Compare(b.From), cmp.Compare(a.Sequence, b.Sequence))
	})
}

// On returns the value in force on a day, or nil.
func (s Schedule[T]) On(day value.Date) *T {
	if change := s.entryOn(day); change != nil {
		return &change.Value
	}
	return nil
}

func (s Schedule[T]) entryOn(day value.Date) *Dated[T] {
	for _, change := range slices.Backward(s) {
		if !change.From.After(day) {
			return &change
		}
	}
	return nil
}

// baseline returns the last value that billing or staff set, or nil.
func (s Schedule[T]) baseline() *T {
	for _, change := range slices.Backward(s) {
		if !change.ByCustomer {
			return &change.Value
		}
	}
	return nil
}

// After returns the changes that will take effect after a day.
func (s Schedule[T]) After(day value.Date) (upcoming Schedule[T]) {
	for i, change := range s {
		if overruled := i+1 < len(s) && s[i+1].From == change.From; change.From.After(day) && !overruled {
			upcoming = append(upcoming, change)
		}
	}
	return upcoming
}

// imported returns the schedule with an imported value that was in force at asOf. It keeps
// the changes that the export could not contain yet.
func (s Schedule[T]) imported(inForce *T, asOf time.Time) Schedule[T] {
	day := value.Today(asOf)
	if known := s.On(day); inForce == nil || known != nil && *known == *inForce {
		return s
	}
	later := slices.DeleteFunc(slices.Clone(s), func(change Dated[T]) bool {
		return !change.From.After(day) && !change.ConfirmedAt.After(asOf)
	})
	current := Schedule[T]{{Value: *inForce}}
	// A value that the customer chose stays theirs, even if an export shows it early or late.
	if slices.ContainsFunc(s, func(change Dated[T]) bool { return change.ByCustomer && change.Value == *inForce }) {
		current[0].ByCustomer = true
		if base := s.baseline(); base != nil {
			current = slices.Insert(current, 0, Dated[T]{Value: *base})
		}
	}
	return append(current, later...)
}
