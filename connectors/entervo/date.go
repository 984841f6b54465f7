package entervo

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors"
)

const (
	timeLayout      = "2006-01-02T15:04:05.000Z07:00"
	localTimeLayout = "2006-01-02T15:04:05"
)

// Date is a calendar day, in no time zone. The zero value is no date.
type Date = connectors.Date

func isUnsetMarker(d Date) bool {
	return (d.Year == 1900 || d.Year == 1970) && d.Month == time.January && d.Day == 1
}

var datePattern = regexp.MustCompile(`^(\d{4})-(\d\d)-(\d\d)(?:$|[-+ZT])`)

// readDate parses a date. It ignores the offset that some versions append, so that the day does
// not shift. It swaps day and month only if the month is above 12.
func readDate(text string) (Date, bool) {
	match := datePattern.FindStringSubmatch(withoutSpace(text))
	if match == nil {
		return Date{}, false
	}
	year, _ := strconv.Atoi(match[1])
	month, _ := strconv.Atoi(match[2])
	day, _ := strconv.Atoi(match[3])
	if month > 12 {
		month, day = day, month
	}
	date := Date{Year: year, Month: time.Month(month), Day: day}
	return date, date.Exists()
}

// readTime parses a time. One without a zone is in the car park's. The third
// layout matches a time with a space in place of the T.
func readTime(text string, location *time.Location) (time.Time, bool) {
	text = withoutSpace(text)
	for _, layout := range []string{time.RFC3339, localTimeLayout, "2006-01-0215:04:05", time.DateOnly, "2006-01-02Z07:00"} {
		if at, err := time.ParseInLocation(layout, text, location); err == nil {
			_, offset := at.Zone()
			return at, at.Year() >= 1900 && !isUnsetMarker(connectors.DateOf(at)) && max(offset, -offset) < 24*60*60
		}
	}
	return time.Time{}, false
}

func withoutSpace(text string) string { return strings.Join(strings.Fields(text), "") }
