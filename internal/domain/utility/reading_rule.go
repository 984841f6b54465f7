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
	// unbilledDays is how long a reading is taken to be not yet billed.
	unbilledDays = 42
	// leastTrendDays is the shortest time that a reading is compared over, so that a cold month is no outlier.
	leastTrendDays = 90
	// misreadDays is how many days' use an earlier reading may have been off by.
	misreadDays = 30
	// assumedYearlyUse stands in for the trend of a register without a history.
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

// readingRule leaves a reading without a time to the plan, which refers it with its time filled in.
func (s *Service) readingRule(r *operation.Ruling, in SubmitReadingInput) error {
	if in.ReadAt == nil {
		return nil
	}
	checked, err := s.CheckReading(r.DB, value.NewCheck(), r.Caller, in, r.Day)
	AskStaff(r, checked.Reasons)
	return err
}

// comparison compares a new value with its register's readings.
type comparison struct {
	register *Register
	value    value.Decimal
	at       time.Time
	// twin is the reading of the same minute, if any. The others are in the order of time.
	twin           *Reading
	earlier, later []*Reading
	// billedBefore is the day before which a reading may have been billed.
	billedBefore value.Date
	trendFactor  int
}

func (s *Service) compare(register *Register, history []*Reading, shown value.Decimal, at time.Time, asked value.Date) comparison {
	c := comparison{register: register, value: shown, at: at, billedBefore: asked.AddDays(-unbilledDays), trendFactor: s.trendFactor}
	for _, reading := range withoutReplaced(history) {
		switch {
		case reading.ReadAt.Before(at):
			c.earlier = append(c.earlier, reading)
		case reading.ReadAt.After(at):
			c.later = append(c.later, reading)
		default:
			c.twin = reading
		}
	}
	return c
}

// correctsOwnLast reports whether the value takes the place of the last reading, which the customer gave.
func (c comparison) correctsOwnLast() bool {
	return c.twin != nil && c.twin.byCustomer && len(c.later) == 0
}

// check reports what does not fit, and has not been confirmed.
func (c comparison) check(check value.Check, in SubmitReadingInput, staff bool) {
	switch {
	case c.twin == nil && in.Replace && in.ReadAt == nil && !staff:
		check.Fail(value.Conflict, "value", msgNotOwnLast)
	case c.twin == nil, staff && in.Replace:
	case !staff && c.correctsOwnLast() && (in.Replace || !c.value.Equal(c.twin.Value.Decimal)):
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
	} else if !staff && !in.ConfirmHigher && advance.GreaterThan(c.mostIn(c.at.Sub(last.ReadAt))) {
		check.Fail(value.Conflict, "value", msgHigher, last.Value.String())
	}
}

// reasons says why staff must look at a customer's value.
func (c comparison) reasons() (reasons []task.Reason) {
	imported := func(r *Reading) bool { return r != nil && r.Status == ReadingImported }
	if day := value.Today(c.at); day.Before(c.billedBefore) && (imported(c.twin) || slices.ContainsFunc(c.later, imported)) {
		reasons = task.Because(msgAskBilled, c.value.String(), day.String())
	}
	if n := len(c.earlier); n == 0 || !c.value.LessThan(c.earlier[n-1].Value.Decimal) {
		return reasons
	}
	// A customer may go below an estimate or their own recent readings. The comparison goes back to the last
	// reading that is not theirs, with the trend as it was then, so that their own cannot clear the way.
	for i, firm := range slices.Backward(c.earlier) {
		if firm.Estimated || firm.byCustomer && !value.Today(firm.ReadAt).Before(c.billedBefore) {
			continue
		}
		then := c
		if then.earlier = c.earlier[:i+1]; then.wellBelow(firm) {
			return append(reasons, task.Because(msgAskDrop, c.value.String(), firm.Value.String(), value.Today(firm.ReadAt).String())...)
		}
		if !firm.byCustomer {
			break
		}
	}
	return reasons
}

func (c comparison) wellBelow(firm *Reading) bool {
	drop := firm.Value.Sub(c.value.Decimal)
	return drop.IsPositive() && drop.GreaterThan(c.trendIn(misreadDays)) && !c.rollsOver(firm.Value, c.value, c.at.Sub(firm.ReadAt))
}

func (c comparison) rollsOver(from, to value.Decimal, within time.Duration) bool {
	advance, known := c.register.advance(from.Decimal, to.Decimal)
	return known && !advance.GreaterThan(c.mostIn(within))
}

// mostIn returns the most that the register plausibly counts in a time.
func (c comparison) mostIn(length time.Duration) decimal.Decimal {
	return c.trendIn(c.trendFactor * max(leastTrendDays, int(length/(24*time.Hour))))
}

// trendIn returns what the register counts in some days, going by its last year. It is at least one a day.
func (c comparison) trendIn(days int) decimal.Decimal {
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
