package utility

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// unbilledDays is how long a reading is assumed not to have been billed.
	unbilledDays = 42
	// minTrendDays is the shortest time that a reading is compared over, so that a cold month is no outlier.
	minTrendDays = 90
	// misreadDays is how many days' use an earlier reading may have been off by.
	misreadDays = 30
	// assumedYearlyUse replaces the trend of a register without a history.
	assumedYearlyUse = 6000
)

var (
	msgLower = value.NewMessage("utility.lowerReading", "The value is below the last reading, {0}. If it is right, confirm it.",
		"Der Stand liegt unter dem letzten Zählerstand, {0}. Wenn er stimmt, bitte bestätigen.")
	msgHigher = value.NewMessage("utility.higherReading", "The value is far above what the last reading, {0}, leads us to expect. If it is right, confirm it.",
		"Der Stand liegt weit über dem, was nach dem letzten Zählerstand, {0}, zu erwarten ist. Wenn er stimmt, bitte bestätigen.")
	msgAboveLater = value.NewMessage("utility.aboveLater", "The value is above the later reading of {1}, {0}.",
		"Der Stand liegt über dem späteren Zählerstand vom {1}, {0}.")
	msgReadAlready = value.NewMessage("utility.readAlready", "The register has a reading for this minute.", "Für diese Minute liegt schon ein Zählerstand vor.")
	msgNotOwnLast  = value.NewMessage("utility.notOwnLast", "Only your own last reading can be corrected. For another, please contact customer service.",
		"Nur der eigene letzte Zählerstand lässt sich korrigieren. Für einen anderen bitte den Kundenservice ansprechen.")

	msgAskDrop = value.NewMessage("utility.ask.drop", "The reading {0} is well below the earlier one of {2}, {1}.",
		"Der Zählerstand {0} liegt deutlich unter dem früheren vom {2}, {1}.")
	msgAskBilled = value.NewMessage("utility.ask.billed", "The reading {0} is for {1}, a time that may have been billed.",
		"Der Zählerstand {0} gilt für den {1}; diese Zeit kann schon abgerechnet sein.")
)

// readingRule asks staff about a doubtful reading. A reading without a time is left to the
// plan, which refers it to staff with its time filled in.
func (s *Service) readingRule(r *operation.Ruling, in SubmitReadingInput) error {
	if in.ReadAt == nil {
		return nil
	}
	checked, err := s.CheckReading(r.DB, value.NewCheck(), r.Caller, in, r.Day)
	AskStaff(r, checked.Reasons)
	return err
}

// readingComparison compares a new value with its register's readings.
type readingComparison struct {
	register *Register
	value    value.Decimal
	at       time.Time
	// sameMinute is the reading of the same minute, if any. earlier and later are in order of time.
	sameMinute     *Reading
	earlier, later []*Reading
	// billedBefore is the day before which a reading may have been billed.
	billedBefore value.Date
	trendFactor  int
}

func (s *Service) compare(register *Register, history []*Reading, shown value.Decimal, at time.Time, requestedOn value.Date) readingComparison {
	c := readingComparison{register: register, value: shown, at: at, billedBefore: requestedOn.AddDays(-unbilledDays), trendFactor: s.trendFactor}
	for _, reading := range withoutReplaced(history) {
		switch {
		case reading.ReadAt.Before(at):
			c.earlier = append(c.earlier, reading)
		case reading.ReadAt.After(at):
			c.later = append(c.later, reading)
		default:
			c.sameMinute = reading
		}
	}
	return c
}

// correctsOwnLast reports whether the value takes the place of the last reading, which the customer gave.
func (c readingComparison) correctsOwnLast() bool {
	return c.sameMinute != nil && c.sameMinute.byCustomer && len(c.later) == 0
}

// check reports a value that contradicts the other readings, unless the caller has confirmed it.
func (c readingComparison) check(check value.Check, in SubmitReadingInput, staff bool) {
	switch {
	case c.sameMinute == nil && in.Replace && in.ReadAt == nil && !staff:
		check.Fail(value.Conflict, "value", msgNotOwnLast)
	case c.sameMinute == nil, staff && in.Replace:
	case !staff && c.correctsOwnLast() && (in.Replace || !c.value.Equal(c.sameMinute.Value.Decimal)):
	case in.Replace:
		check.Fail(value.Conflict, "value", msgNotOwnLast)
	default: // Schleupen would accept it, and silently keep the first.
		check.Fail(value.Conflict, "value", msgReadAlready)
	}
	if i := slices.IndexFunc(c.later, func(r *Reading) bool { return !r.Estimated }); i >= 0 && (!staff || !in.ConfirmHigher) {
		if next := c.later[i]; c.value.GreaterThan(next.Value.Decimal) && !c.rollsOver(c.value, next.Value, next.ReadAt.Sub(c.at)) {
			check.Fail(value.Conflict, "value", msgAboveLater, next.Value.String(), value.Today(next.ReadAt).String())
		}
	}
	if len(c.earlier) == 0 {
		return
	}
	last := c.earlier[len(c.earlier)-1]
	if advance := c.value.Sub(last.Value.Decimal); advance.IsNegative() && !in.ConfirmLower {
		check.Fail(value.Conflict, "value", msgLower, last.Value.String())
	} else if !staff && !in.ConfirmHigher && advance.GreaterThan(c.maxAdvance(c.at.Sub(last.ReadAt))) {
		check.Fail(value.Conflict, "value", msgHigher, last.Value.String())
	}
}

// reasons says why staff must look at a customer's value.
func (c readingComparison) reasons() (reasons []task.Reason) {
	imported := func(r *Reading) bool { return r != nil && r.Status == ReadingImported }
	if day := value.Today(c.at); day.Before(c.billedBefore) && (imported(c.sameMinute) || slices.ContainsFunc(c.later, imported)) {
		reasons = task.Because(msgAskBilled, c.value.String(), day.String())
	}
	if n := len(c.earlier); n == 0 || !c.value.LessThan(c.earlier[n-1].Value.Decimal) {
		return reasons
	}
	// A customer may go below an estimate or their own recent readings. So compare back to the last reading that is
	// not theirs, with the trend at that time, or they could lower the value in small steps.
	for i, trusted := range slices.Backward(c.earlier) {
		if trusted.Estimated || trusted.byCustomer && !value.Today(trusted.ReadAt).Before(c.billedBefore) {
			continue
		}
		then := c
		if then.earlier = c.earlier[:i+1]; then.wellBelow(trusted) {
			return append(reasons, task.Because(msgAskDrop, c.value.String(), trusted.Value.String(), value.Today(trusted.ReadAt).String())...)
		}
		if !trusted.byCustomer {
			break
		}
	}
	return reasons
}

func (c readingComparison) wellBelow(trusted *Reading) bool {
	drop := trusted.Value.Sub(c.value.Decimal)
	return drop.IsPositive() && drop.GreaterThan(c.expectedAdvance(misreadDays)) && !c.rollsOver(trusted.Value, c.value, c.at.Sub(trusted.ReadAt))
}

func (c readingComparison) rollsOver(from, to value.Decimal, within time.Duration) bool {
	advance, known := c.register.advance(from.Decimal, to.Decimal)
	return known && !advance.GreaterThan(c.maxAdvance(within))
}

// maxAdvance returns the most that the register plausibly counts in a time.
func (c readingComparison) maxAdvance(length time.Duration) decimal.Decimal {
	return c.expectedAdvance(c.trendFactor * max(minTrendDays, int(length/(24*time.Hour))))
}

// expectedAdvance returns what the register is expected to count in some days, based on its last year. It is at least one a day.
func (c readingComparison) expectedAdvance(days int) decimal.Decimal {
	yearly := decimal.NewFromInt(assumedYearlyUse)
	if spans := spansOf(c.register, c.earlier); len(spans) > 0 {
		own := &Usage{spans: spans, end: spans[len(spans)-1].end}
		own.fillGaps()
		if amounts := own.lastYear(); amounts != nil {
			yearly = total(amounts)
		}
	}
	return prorate(decimal.Max(yearly, decimal.NewFromInt(daysPerYear)), days, daysPerYear)
}
