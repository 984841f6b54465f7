package connectors

import (
	"errors"
	"fmt"
	"sync"
	"time"
	_ "time/tzdata" // The vendors' zone must be known on a host without zone files.
)

// Berlin returns the time zone for vendor times that have none.
func Berlin() *time.Location { return berlin() }

var berlin = sync.OnceValue(func() *time.Location {
	zone, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		panic(err) // The zone is compiled in.
	}
	return zone
})

// Date is a calendar day, in no time zone. The zero value is no date.
type Date struct {
	Year  int
	Month time.Month
	Day   int
}

// DateOf returns the day of a time in its own zone.
func DateOf(at time.Time) Date {
	year, month, day := at.Date()
	return Date{year, month, day}
}

// ParseDate parses YYYY-MM-DD. It returns the zero Date for "".
func ParseDate(text string) (Date, error) {
	if text == "" {
		return Date{}, nil
	}
	at, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return Date{}, errors.New("a date must be a day of the calendar, written YYYY-MM-DD")
	}
	return DateOf(at), nil
}

// IsZero reports whether there is no date.
func (d Date) IsZero() bool { return d == Date{} }

// Exists reports whether the calendar has the day, in the years 1 to 9999.
func (d Date) Exists() bool {
	return d.Year >= 1 && d.Year <= 9999 && DateOf(time.Date(d.Year, d.Month, d.Day, 0, 0, 0, 0, time.UTC)) == d
}

// String returns YYYY-MM-DD, or "" for no date.
func (d Date) String() string {
	if d.IsZero() {
		return ""
	}
	return fmt.Sprintf("%04d-%02d-%02d", d.Year, d.Month, d.Day)
}

// MarshalText writes the date as String does.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d, err = ParseDate(string(text))
	return err
}
