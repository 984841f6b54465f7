package contract

import (
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func day(t *testing.T, text string) value.Date {
	t.Helper()
	parsed, err := value.ParseDate(text)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

func TestParsePeriod(t *testing.T) {
	for text, want := range map[string]Period{
		"12 months": {Months: 12}, " 1 Monat": {Months: 1}, "24": {Months: 24}, "P1Y": {Months: 12}, "2 Jahre": {Months: 24},
		"6 Wochen": {Days: 42}, "14 Tage": {Days: 14}, "P14D": {Days: 14}, "0": {}, "3\u00a0Monate": {Months: 3},
	} {
		if got, err := ParsePeriod(text); got != want || err != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "-1", "1.5 months", "monthly", "3 Minuten", "9999 days"} {
		if got, err := ParsePeriod(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestEarliestLastDay(t *testing.T) {
	months := func(count int) *Period { return &Period{Months: count} }
	for name, c := range map[string]struct {
		term                  Term
		company               bool
		first, received, want string
	}{
		"a calendar month":          {Term{Notice: months(1)}, false, "2020-01-01", "2027-03-15", "2027-04-15"},
		"into a short month":        {Term{Notice: months(1)}, false, "2020-01-01", "2027-01-31", "2027-02-28"},
		"into a leap February":      {Term{Notice: months(1)}, false, "2020-01-01", "2028-01-30", "2028-02-29"},
		"over the year's end":       {Term{Notice: months(3)}, true, "2020-01-01", "2026-11-30", "2027-02-28"},
		"30 days exceed February":   {Term{Notice: &Period{Days: 30}}, false, "2020-01-01", "2027-02-01", "2027-03-01"},
		"a consumer's notice":       {Term{Notice: months(3)}, false, "2020-01-01", "2027-03-15", "2027-04-15"},
		"within the minimum term":   {Term{Minimum: months(12), Notice: months(1)}, false, "2027-03-01", "2027-05-05", "2028-02-29"},
		"from a leap day":           {Term{Minimum: months(12)}, false, "2028-02-29", "2028-03-01", "2029-02-28"},
		"too late for its end":      {Term{Minimum: months(12), Notice: months(1)}, false, "2027-03-01", "2028-02-10", "2028-03-10"},
		"a consumer's term":         {Term{Minimum: months(36)}, false, "2027-01-01", "2027-01-02", "2028-12-31"},
		"a company's term":          {Term{Minimum: months(36)}, true, "2027-01-01", "2027-01-02", "2029-12-31"},
		"a term with its last day":  {Term{Minimum: months(1), MinimumUntil: new(day(t, "2027-09-30"))}, false, "2020-01-01", "2027-01-02", "2027-09-30"},
		"basic supply has no other": {Term{Minimum: months(12), Notice: months(1), BasicSupply: new(true)}, false, "2027-01-01", "2027-01-02", "2027-01-16"},
	} {
		if got := c.term.EarliestLastDay(new(day(t, c.first)), day(t, c.received), !c.company); got.String() != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
