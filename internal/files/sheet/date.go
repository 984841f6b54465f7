package sheet

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	timeOfDay = regexp.MustCompile(`,?[ T]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)?(?: Uhr)?$`)
	yearFirst = regexp.MustCompile(`^([0-9]{4})(?:[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})|([0-9]{2})([0-9]{2}))$`)
	yearLast  = regexp.MustCompile(`^([0-9]{1,2})(\. ?|[-/ ])([0-9]{1,2}|\pL{3,9})(?:\. ?|[-/ ])([0-9]{4}|[0-9]{2})$`)
	daySerial = regexp.MustCompile(`^[0-9]{4,5}([.,][0-9]+)?$`)

	months = [][]string{
		{"januar", "january", "jänner"}, {"februar", "february"}, {"märz", "mrz", "march"}, {"april"}, {"mai", "may"}, {"juni", "june"},
		{"juli", "july"}, {"august"}, {"september"}, {"oktober", "october"}, {"november"}, {"dezember", "december"},
	}
)

// Date reads a date, and ignores a time of day after it.
func (c Cell) Date() (value.Date, error) {
	at, err := c.Time()
	return value.Today(at), err
}

// Time reads 31.12.2026 or 2026-12-31, with or without a time of day. Without a zone it is Berlin's.
func (c Cell) Time() (time.Time, error) {
	// Fast path: nearly all dates have the first layout.
	for _, layout := range []string{"02.01.2006", time.DateOnly, time.RFC3339} {
		if at, err := time.ParseInLocation(layout, c.text, value.Berlin); err == nil && at.Year() >= 1000 {
			return at, nil
		}
	}
	text, clock := c.text, make([]string, 4)
	if strings.Contains(text, ":") {
		if found := timeOfDay.FindStringSubmatch(text); found != nil {
			text, clock = strings.TrimSuffix(text, found[0]), found
		}
	}
	day, err := parseDay(text)
	if err != nil {
		return time.Time{}, err
	}
	hour, minute, second := atoi(clock[1]), atoi(clock[2]), atoi(clock[3])
	at := time.Date(day.Year, day.Month, day.Day, hour, minute, second, 0, value.Berlin)
	if value.DateOf(at) != day || day.Year < 1000 || minute > 59 || second > 59 {
		return time.Time{}, fmt.Errorf("the date %s does not exist", c.text)
	}
	return at, nil
}

func parseDay(text string) (value.Date, error) {
	parts := yearLast.FindStringSubmatch(text)
	if parts == nil {
		if parts = yearFirst.FindStringSubmatch(text); parts != nil {
			return value.Date{Year: atoi(parts[1]), Month: time.Month(atoi(parts[2] + parts[4])), Day: atoi(parts[3] + parts[5])}, nil
		}
		if daySerial.MatchString(text) {
			return value.Date{}, fmt.Errorf("%s is a year alone, or a spreadsheet's count of days; give a date such as 31.12.2026, or format the column as dates", text)
		}
		return value.Date{}, fmt.Errorf("%q is not a date such as 31.12.2026", text)
	}
	day, month := atoi(parts[1]), atoi(parts[3])
	switch german := strings.HasPrefix(parts[2], "."); {
	case len(parts[4]) == 2:
		return value.Date{}, fmt.Errorf("%s is ambiguous, since its year has two digits; give all four", text)
	case month == 0:
		month = monthByPrefix(strings.ToLower(parts[3]))
	case german:
	case month > 12:
		day, month = month, day
	case day <= 12 && day != month:
		return value.Date{}, fmt.Errorf("%s is ambiguous, since the day or the month may come first; write it like 31.12.2026 or 2026-12-31", text)
	}
	return value.Date{Year: atoi(parts[4]), Month: time.Month(month), Day: day}, nil
}

// monthByPrefix returns the number of the month whose name has the prefix, or 0.
func monthByPrefix(prefix string) int {
	for i, names := range months {
		for _, name := range names {
			if strings.HasPrefix(name, prefix) {
				return i + 1
			}
		}
	}
	return 0
}

// atoi returns the text as a number, or 0 if it is not one.
func atoi(text string) int {
	number, _ := strconv.Atoi(text)
	return number
}
