package sim

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors/simkit"
)

const localTime = "2006-01-02T15:04:05"

// check reports whether a value has the right form.
type check func(string) bool

var (
	isUnsigned = inRange(0, 1<<62)
	isUint16   = inRange(0, 65535)
	isVAT      = oneOf("A", "B", "C", "D", "E", "F", "Z")
	isCents    = regexp.MustCompile(`^-?\d{1,15}(\.0+)?$`).MatchString
	isPrice    = regexp.MustCompile(`^-?\d{1,15}(\.\d+)?$`).MatchString
	isBIC      = regexp.MustCompile(`^[A-Z]{6}[A-Z0-9]+$`).MatchString

	isDay       = hasLayout(time.DateOnly)
	isTime      = hasLayout(time.RFC3339)
	isLocalTime = hasLayout(localTime)
)

func anyText(string) bool { return true }

// isDate allows an offset after the day.
func isDate(text string) bool { return isDay(text) || hasLayout("2006-01-02Z07:00")(text) }

func hasLayout(layout string) check {
	return func(text string) bool {
		_, err := time.Parse(layout, text)
		return err == nil
	}
}

func maxLength(characters int) check {
	return func(text string) bool { return utf8.RuneCountInString(text) <= characters }
}

func inRange(low, high int64) check {
	return func(text string) bool {
		n, err := strconv.ParseInt(text, 10, 64)
		return err == nil && low <= n && n <= high
	}
}

func oneOf(choices ...string) check {
	return func(text string) bool { return slices.Contains(choices, text) }
}

// cents reads a value that has passed isCents.
func cents(text string) int64 {
	whole, _, _ := strings.Cut(text, ".")
	n, _ := strconv.ParseInt(whole, 10, 64)
	return n
}

// formatCents formats cents as the server does in a transaction: 230.0.
func formatCents(cents int64) string { return itoa(cents) + ".0" }

// parseTime formats cents as the server does in a transaction: 230.0.
func parseTime(text string) time.Time {
	at, _ := time.Parse(time.RFC3339, text)
	return at
}

func checkBank(iban, bic string) error {
	switch {
	case iban != "" && (len(iban) < 15 || len(iban) > 34 || (strings.HasPrefix(iban, "DE") && len(iban) != 22)):
		return badIBANLength
	case iban != "" && simkit.IBANRemainder(iban) != 1:
		return badIBANChecksum
	case bic != "" && len(bic) != 8 && len(bic) != 11:
		return badBICLength
	case bic != "" && !isBIC(bic):
		return badBICForm
	}
	return nil
}
