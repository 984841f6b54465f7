package utility

import (
	"cmp"
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// span is what a register counted from the start of one day to the start of a later one.
type span struct {
	first, end value.Date
	amount     decimal.Decimal
	estimated  bool
	obisCode   string
}

func (s span) days() int { return daysBetween(s.first, s.end) }

func daysBetween(first, end value.Date) int {
	return int((end.Start(time.UTC).Unix() - first.Start(time.UTC).Unix()) / (24 * 60 * 60))
}

func prorate(amount decimal.Decimal, days, of int) decimal.Decimal {
	if days == of {
		return amount
	}
	return amount.Mul(decimal.NewFromInt(int64(days))).DivRound(decimal.NewFromInt(int64(of)), 3)
}

// share returns the part that falls between two days. It rounds running totals, so that parts add up.
func (s span) share(first, end value.Date) decimal.Decimal {
	before := func(day value.Date) decimal.Decimal {
		return prorate(s.amount, min(max(daysBetween(s.first, day), 0), s.days()), s.days())
	}
	return before(end).Sub(before(first))
}

// estimate returns a span that continues one register's spans at their average rate.
func estimate(spans []span, first, end value.Date) span {
	total, days := decimal.Zero, 0
	for _, s := range spans {
		total, days = total.Add(s.amount), days+s.days()
	}
	return span{first, end, prorate(total, daysBetween(first, end), days), true, spans[0].obisCode}
}

// effectiveDay returns the day at whose start a reading counts. A reading on a month's last day closes that month.
func (r *Reading) effectiveDay() value.Date {
	day := value.Today(r.ReadAt)
	if next := day.AddDays(1); next.Day == 1 {
		return next
	}
	return day
}

// spansOf returns the spans between a register's readings, which must be in order of time.
func spansOf(register *Register, history []*Reading) (spans []span) {
	history = withoutOutliers(withoutReplaced(history))
	carried := decimal.Zero
	for i := 1; i < len(history); i++ {
		from, to := history[i-1], history[i]
		amount, known := register.advance(from.Value.Decimal, to.Value.Decimal)
		switch s := (span{from.effectiveDay(), to.effectiveDay(), amount, from.Estimated || to.Estimated, value.OrZero(register.OBISCode)}); {
		case !known: // The gap is estimated later.
		case s.days() > 0:
			s.amount, carried = s.amount.Add(carried), decimal.Zero
			spans = append(spans, s)
		case len(spans) > 0:
			last := &spans[len(spans)-1]
			last.amount = last.amount.Add(amount)
		default:
			carried = carried.Add(amount)
		}
	}
	return spans
}

// withoutReplaced keeps one reading for each time. A pending correction wins.
func withoutReplaced(history []*Reading) (kept []*Reading) {
	for _, reading := range history {
		if n := len(kept); n == 0 || !kept[n-1].ReadAt.Equal(reading.ReadAt) {
			kept = append(kept, reading)
		} else if reading.Status == ReadingPending {
			kept[n-1] = reading
		}
	}
	return kept
}

// withoutOutliers drops a reading that its neighbours show to be wrong: a typing error, or too high an estimate.
func withoutOutliers(history []*Reading) (kept []*Reading) {
	for _, reading := range history {
		if n := len(kept); n >= 2 && !reading.Value.LessThan(kept[n-2].Value.Decimal) {
			tooHigh := kept[n-1].Value.GreaterThan(reading.Value.Decimal)
			if tooLow := kept[n-1].Value.LessThan(kept[n-2].Value.Decimal); tooHigh || tooLow {
				kept = kept[:n-1]
			}
		}
		kept = append(kept, reading)
	}
	return kept
}

// advance returns how far the register has counted between two values. It is unknown if the
// value fell, unless that was a roll-over.
func (r *Register) advance(from, to decimal.Decimal) (amount decimal.Decimal, known bool) {
	if !to.LessThan(from) {
		return to.Sub(from), true
	}
	digits := cmp.Or(value.OrZero(r.Digits), len(from.Truncate(0).String()))
	capacity := decimal.New(1, int32(min(digits, 18))) //nolint:gosec // It is at most 18.
	amount = capacity.Sub(from).Add(to)
	return amount, amount.IsPositive() && !amount.GreaterThan(capacity.Div(decimal.NewFromInt(4)))
}

// overlap returns the days of a span that lie between two others.
func (s span) overlap(first, end value.Date) int {
	return max(0, daysBetween(contract.Later(s.first, first), contract.Earlier(s.end, end)))
}
