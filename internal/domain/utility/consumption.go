package utility

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	daysPerYear = 365
	// minProjectionDays is how many days of readings it takes to project a year.
	minProjectionDays  = 90
	instalmentsPerYear = 12
)

// Interval is the length of the periods that consumption is summed over.
type Interval string

// The intervals.
const (
	ByMonth Interval = "MONTH"
	ByYear  Interval = "YEAR"
)

// periodOf returns the first day of the period that contains a day, and the first day of the next.
func (i Interval) periodOf(day value.Date) (first, end value.Date) {
	first, length := value.Date{Year: day.Year, Month: day.Month, Day: 1}, contract.Period{Months: 1}
	if i == ByYear {
		first.Month, length.Months = 1, 12
	}
	return first, length.After(first)
}

// Consumption is what was used in a month or a year, or in the part of it that readings cover.
type Consumption struct {
	From, Until value.Date
	Amount      value.Decimal
	Unit        *string
	Estimated   bool
	// Complete is false where readings cover only a part of the month or year.
	Complete bool
}

// By returns the consumption of each period that overlaps from and until, oldest first. Either may be nil.
func (u *Usage) By(interval Interval, from, until *value.Date) []*Consumption {
	periods := []*Consumption{}
	if u == nil {
		return periods
	}
	byFirstDay := map[value.Date]*Consumption{}
	last := contract.Earlier(u.end.AddDays(-1), *cmp.Or(until, &u.end))
	for day := contract.Later(u.first, value.OrZero(from)); !day.After(last); {
		first, end := interval.periodOf(day)
		period := &Consumption{From: contract.Later(first, u.first), Until: contract.Earlier(end, u.end).AddDays(-1), Unit: u.Unit}
		period.Complete = period.From == first && period.Until == end.AddDays(-1)
		periods, byFirstDay[first], day = append(periods, period), period, end
	}
	for _, s := range u.spans {
		for day := s.first; day.Before(s.end); {
			first, end := interval.periodOf(day)
			if period := byFirstDay[first]; period != nil {
				period.Amount = value.NewDecimal(period.Amount.Add(s.share(first, end)))
				period.Estimated = period.Estimated || s.estimated || s.overlap(first, end) < s.days()
			}
			day = end
		}
	}
	for _, period := range periods {
		period.Amount = trimZeros(period.Amount.Decimal)
	}
	return periods
}

// trimZeros drops the zeros at the end of a number's decimals.
func trimZeros(number decimal.Decimal) value.Decimal {
	return value.NewDecimal(decimal.RequireFromString(number.String()))
}

// lastYear returns a year's use for each OBIS code, from the last 365 days that
// readings cover. It is nil where they cover too few.
func (u *Usage) lastYear() map[string]decimal.Decimal {
	if u == nil || daysBetween(u.first, u.end) < minProjectionDays {
		return nil
	}
	first := contract.Later(u.first, u.end.AddDays(-daysPerYear))
	amounts := map[string]decimal.Decimal{}
	for _, s := range u.spans {
		amounts[s.obisCode] = amounts[s.obisCode].Add(prorate(s.share(first, u.end), daysPerYear, daysBetween(first, u.end)))
	}
	return amounts
}

// yearlyUse returns a year's use for each OBIS code, in the unit that the division bills.
func (s *Service) yearlyUse(t Terms, usage *Usage) map[string]decimal.Decimal {
	amounts := usage.lastYear()
	if amounts != nil {
		factor, known := s.catalogue.Division(t.Division).billedPer(usage.Unit)
		for code, amount := range amounts {
			amounts[code] = amount.Mul(factor)
		}
		if known {
			return amounts
		}
	}
	if t.YearlyUse != nil {
		return map[string]decimal.Decimal{"": t.YearlyUse.Decimal}
	}
	return nil
}

// ExpectedYearlyUse returns a contract's yearly use in the division's unit, or nil if it is not known.
func (s *Service) ExpectedYearlyUse(t Terms, usage *Usage) *value.Decimal {
	amounts := s.yearlyUse(t, usage)
	if amounts == nil {
		return nil
	}
	return new(trimZeros(total(amounts).Round(0)))
}

func total(amounts map[string]decimal.Decimal) (sum decimal.Decimal) {
	for _, amount := range amounts {
		sum = sum.Add(amount)
	}
	return sum
}

// SuggestedInstalment is a twelfth of a year's cost, rounded up to whole euros. It
// is nil where the use or the price is not known.
func (s *Service) SuggestedInstalment(t Terms, usage *Usage) *value.Money {
	tariff, amounts := s.TariffInForce(t), s.yearlyUse(t, usage)
	if tariff == nil || amounts == nil {
		return nil
	}
	cents := decimal.NewFromInt(value.OrZero(tariff.YearlyBasePrice).Cents)
	for code, amount := range amounts {
		price := tariff.priceOf(code)
		if price == nil {
			return nil
		}
		cents = cents.Add(amount.Mul(price.Decimal))
	}
	return new(value.Euros(cents.Div(decimal.NewFromInt(100*instalmentsPerYear)).Ceil().IntPart() * 100))
}
