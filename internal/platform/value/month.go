package value

import (
	"errors"
	"fmt"
	"io"
	"time"
)

// YearMonth is a calendar month.
type YearMonth struct {
	Year  int
	Month time.Month
}

// ParseYearMonth reads "2026-03".
func ParseYearMonth(text string) (YearMonth, error) {
	first, err := ParseDate(text + "-01")
	if err != nil {
		return YearMonth{}, errors.New(`a YearMonth must be written like "2026-03"`)
	}
	return first.YearMonth(), nil
}

// YearMonth returns the day's month.
func (d Date) YearMonth() YearMonth { return YearMonth{d.Year, d.Month} }

// AddMonths returns the month so many months later.
func (m YearMonth) AddMonths(months int) YearMonth {
	return DateOf(m.FirstDay().Start(time.UTC).AddDate(0, months, 0)).YearMonth()
}

// FirstDay returns the month's first day.
func (m YearMonth) FirstDay() Date { return Date{m.Year, m.Month, 1} }

// LastDay returns the month's last day.
func (m YearMonth) LastDay() Date { return m.AddMonths(1).FirstDay().AddDays(-1) }

func (m YearMonth) String() string { return fmt.Sprintf("%04d-%02d", m.Year, m.Month) }

// MarshalText writes the form of String.
func (m YearMonth) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads the form of String.
func (m *YearMonth) UnmarshalText(text []byte) (err error) {
	if *m = (YearMonth{}); string(text) != m.String() {
		*m, err = ParseYearMonth(string(text))
	}
	return err
}

// MarshalGQL writes the YearMonth scalar.
func (m YearMonth) MarshalGQL(w io.Writer) { writeString(w, m.String()) }

// UnmarshalGQL reads the YearMonth scalar.
func (m *YearMonth) UnmarshalGQL(input any) error { return readScalar(m, input, ParseYearMonth) }
