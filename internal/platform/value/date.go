package value

import (
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"time"
	_ "time/tzdata" // The binary must know Berlin on a machine without zone files.
)

// Berlin is the zone in which the utility's days begin.
var Berlin = func() *time.Location {
	zone, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		panic(err)
	}
	return zone
}()

// Date is a calendar day, in no time zone.
type Date struct {
	Year  int
	Month time.Month
	Day   int
}

// DateOf returns the day that t shows in its own zone.
func DateOf(t time.Time) Date {
	year, month, day := t.Date()
	return Date{year, month, day}
}

// Today returns the day in Berlin at the given instant.
func Today(now time.Time) Date { return DateOf(now.In(Berlin)) }

// ParseDate reads "2026-03-31" and refuses days that do not exist.
func ParseDate(text string) (Date, error) {
	day, err := time.Parse(time.DateOnly, text)
	if err != nil || day.Year() < 1000 {
		return Date{}, errors.New(`a Date must be a day that exists, written like "2026-03-31"`)
	}
	return DateOf(day), nil
}

// Start returns the day's first instant in a zone.
func (d Date) Start(zone *time.Location) time.Time {
	return time.Date(d.Year, d.Month, d.Day, 0, 0, 0, 0, zone)
}

// AddDays returns the day so many days later.
func (d Date) AddDays(days int) Date { return DateOf(d.Start(time.UTC).AddDate(0, 0, days)) }

// Compare returns -1, 0 or 1 as d is before, on or after other.
func (d Date) Compare(other Date) int { return d.Start(time.UTC).Compare(other.Start(time.UTC)) }

// Before reports whether d is the earlier day.
func (d Date) Before(other Date) bool { return d.Compare(other) < 0 }

// After reports whether d is the later day.
func (d Date) After(other Date) bool { return d.Compare(other) > 0 }

// IsZero reports whether d is no day at all.
func (d Date) IsZero() bool { return d == Date{} }

// String returns "2026-03-31", or "" for the zero Date.
func (d Date) String() string {
	if d.IsZero() {
		return ""
	}
	return fmt.Sprintf("%04d-%02d-%02d", d.Year, d.Month, d.Day)
}

// MarshalText writes the form of String.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads the form of String.
func (d *Date) UnmarshalText(text []byte) (err error) {
	if *d = (Date{}); len(text) > 0 {
		*d, err = ParseDate(string(text))
	}
	return err
}

// MarshalGQL writes the Date scalar.
func (d Date) MarshalGQL(w io.Writer) { writeString(w, d.String()) }

// UnmarshalGQL reads the Date scalar.
func (d *Date) UnmarshalGQL(input any) error { return readScalar(d, input, ParseDate) }

// Value stores the day as text, which sorts as days do.
func (d Date) Value() (driver.Value, error) { return d.String(), nil }

// Scan reads a stored day.
func (d *Date) Scan(column any) error {
	text, ok := column.(string)
	if !ok {
		return fmt.Errorf("a date column holds text, not %T", column)
	}
	return d.UnmarshalText([]byte(text))
}
