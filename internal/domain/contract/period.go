package contract

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Period is a length of time in calendar months or in days.
type Period struct {
	Months int `json:"months,omitzero"`
	Days   int `json:"days,omitzero"`
}

var (
	periodForm  = regexp.MustCompile(`^p?([0-9]{1,3})[\s\p{Zs}]*([a-z]*)$`)
	periodUnits = []struct {
		names *regexp.Regexp
		one   Period
	}{
		{regexp.MustCompile(`^(|m|months?|monat(e|en)?)$`), Period{Months: 1}},
		{regexp.MustCompile(`^(y|years?|jahr(e|en)?)$`), Period{Months: 12}},
		{regexp.MustCompile(`^(w|weeks?|wochen?)$`), Period{Days: 7}},
		{regexp.MustCompile(`^(d|days?|tag(e|en)?)$`), Period{Days: 1}},
	}
)

// ParsePeriod reads "12 months", "6 Wochen" or "P14D". A bare number counts months.
func ParsePeriod(text string) (Period, error) {
	if parts := periodForm.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text))); parts != nil {
		count, _ := strconv.Atoi(parts[1]) // At most three digits.
		for _, unit := range periodUnits {
			if unit.names.MatchString(parts[2]) {
				return Period{count * unit.one.Months, count * unit.one.Days}, nil
			}
		}
	}
	return Period{}, errors.New("give a period such as 12 months, 6 weeks or 14 days")
}

// After returns the last day of a period that starts with an event on day. That day does not count. If
// the last month is too short, the period ends on its last day (BGB 187, 188).
func (p Period) After(day value.Date) value.Date {
	lastOfMonth := value.DateOf(time.Date(day.Year, day.Month+time.Month(p.Months)+1, 0, 0, 0, 0, 0, time.UTC))
	lastOfMonth.Day = min(lastOfMonth.Day, day.Day)
	return lastOfMonth.AddDays(p.Days)
}

// From returns the last day of a period that begins with a day.
func (p Period) From(first value.Date) value.Date {
	end := Period{Months: p.Months}.After(first)
	if end.Day == first.Day {
		end = end.AddDays(-1)
	}
	return end.AddDays(p.Days)
}
