package mediafinanz

import (
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors"
)

// Date is a calendar day, in no time zone. The zero value is no date.
type Date = connectors.Date

var wireLayouts = []string{
	time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05", time.DateOnly, "2006-01-02Z07:00",
}

// parseWire parses a date or time, keeping its offset; without one it is German time. An empty
// text and the all-zero date of some databases give the zero time.
func parseWire(text string) (time.Time, bool) {
	if text == "" || strings.HasPrefix(text, "0000-00-00") {
		return time.Time{}, true
	}
	text = strings.Replace(text, " ", "T", 1)
	for _, layout := range wireLayouts {
		if parsed, err := time.ParseInLocation(layout, text, connectors.Berlin()); err == nil {
			year := parsed.UTC().Year()
			return parsed, year >= 0 && year <= 9999 // JSON holds no others.
		}
	}
	return time.Time{}, false
}

func parseWireTime(text string) (time.Time, bool) {
	parsed, ok := parseWire(text)
	return parsed.UTC(), ok
}

func parseWireDate(text string) (Date, bool) {
	parsed, ok := parseWire(text)
	if !ok || parsed.IsZero() {
		return Date{}, ok
	}
	return connectors.DateOf(parsed), true
}
