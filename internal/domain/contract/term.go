package contract

import (
	"cmp"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// The periods that German law sets.
var (
	basicSupplyNotice     = Period{Days: 14}   // StromGVV and GasGVV 20
	longestConsumerTerm   = Period{Months: 24} // BGB 309 Nr. 9
	longestConsumerNotice = Period{Months: 1}  // BGB 309 Nr. 9
)

// Term says how long a contract binds its holder. A field that is nil is not known.
type Term struct {
	// Minimum counts from the first day. MinimumUntil is the term's last day, and overrides Minimum.
	Minimum      *Period     `json:"minimum,omitzero"`
	MinimumUntil *value.Date `json:"minimumUntil,omitzero"`
	Notice       *Period     `json:"notice,omitzero"`
	// BasicSupply (Grundversorgung) has no minimum term, and two weeks' notice.
	BasicSupply *bool `json:"basicSupply,omitzero"`
}

// Or fills the unknown fields of t from other.
func (t Term) Or(other Term) Term {
	if t.Minimum == nil && t.MinimumUntil == nil {
		t.Minimum, t.MinimumUntil = other.Minimum, other.MinimumUntil
	}
	t.Notice, t.BasicSupply = cmp.Or(t.Notice, other.Notice), cmp.Or(t.BasicSupply, other.BasicSupply)
	return t
}

// BoundUntil returns the last day of a minimum term that began on a day, or the zero
// Date if there is none. The first day may be unknown.
func (t Term) BoundUntil(first *value.Date, consumer bool) (last value.Date) {
	switch {
	case value.OrZero(t.BasicSupply):
	case t.MinimumUntil != nil:
		// It may be the end of a renewed term, so it is not capped from the first day.
		last = *t.MinimumUntil
	case first != nil && value.OrZero(t.Minimum) != Period{}:
		if last = t.Minimum.From(*first); consumer {
			last = Earlier(last, longestConsumerTerm.From(*first))
		}
	}
	return last
}

// EarliestLastDay returns when a termination that is received on a day can take effect.
func (t Term) EarliestLastDay(first *value.Date, received value.Date, consumer bool) value.Date {
	if value.OrZero(t.BasicSupply) {
		return basicSupplyNotice.After(received)
	}
	last := value.OrZero(t.Notice).After(received)
	if consumer {
		last = Earlier(last, longestConsumerNotice.After(received))
	}
	return Later(last, t.BoundUntil(first, consumer))
}

// Earlier returns the earlier of two days.
func Earlier(a, b value.Date) value.Date {
	return slices.MinFunc([]value.Date{a, b}, value.Date.Compare)
}

// Later returns the later of two days.
func Later(a, b value.Date) value.Date {
	return slices.MaxFunc([]value.Date{a, b}, value.Date.Compare)
}

// EndBy returns the last day of a contract that is terminated for a day: that day,
// unless it ends sooner anyway. It is nil for a contract that is over today.
func (r *Record) EndBy(day, today value.Date) *value.Date {
	if status := r.LastSeen.On(today); status == Ended || status == Rejected {
		return nil
	}
	return new(Earlier(day, *cmp.Or(r.LastSeen.ValidUntil, &day)))
}
