package sim

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors/simkit"
)

const (
	maxID      = 40
	maxHolder  = 70
	maxPayText = 140
	// maxCents is the most that one SEPA debit can hold.
	maxCents = 99_999_999_999
)

var (
	countryCode      = regexp.MustCompile(`^[A-Z]{2}$`)
	mandateReference = regexp.MustCompile(`^[A-Za-z0-9+?/:().,' -]{1,35}$`)
)

// reject records an error, unless the call has one already.
func (c *call) reject(code int, name, problem string) {
	if c.refusal == nil {
		c.refusal = refuse(code, "%q %s", name, problem)
	}
}

// rejectUnread rejects parameters that the function did not read. This is stricter
// than the vendor, so that a misspelt name is noticed.
func (c *call) rejectUnread() {
	for _, name := range slices.Sorted(maps.Keys(c.unread)) {
		c.reject(codeInvalid, name, "is not a parameter of this function")
	}
}

func (c *call) take(name string) (value string, given bool) {
	value, given = c.unread[name]
	delete(c.unread, name)
	return value, given
}

func (c *call) optional(name string) string {
	value, _ := c.take(name)
	return value
}

// need rejects a call that lacks one of the parameters, and leaves them unread.
func (c *call) need(names ...string) {
	for _, name := range names {
		if value, given := c.unread[name]; !given {
			c.reject(codeMissing, name, "is missing")
		} else if strings.TrimSpace(value) == "" {
			c.reject(codeEmpty, name, "has no value")
		}
	}
}

func (c *call) required(name string) string {
	c.need(name)
	return c.optional(name)
}

func (c *call) limited(name string, limit int) string {
	value := c.optional(name)
	if utf8.RuneCountInString(value) > limit {
		c.reject(codeTooLong, name, "is too long")
	}
	return value
}

func (c *call) matching(name string, pattern *regexp.Regexp) string {
	value := c.optional(name)
	if value != "" && !pattern.MatchString(value) {
		c.reject(codeBadSyntax, name, "is malformed")
	}
	return value
}

func (c *call) oneOf(name string, allowed ...string) string {
	value, given := c.take(name)
	if given && !slices.Contains(allowed, value) {
		c.reject(codeNotAllowed, name, "must be one of "+strings.Join(allowed, ", "))
	}
	return value
}

// integer returns 0 for a parameter that is left out.
func (c *call) integer(name string, minimum int64) int64 {
	value, given := c.take(name)
	if !given {
		return 0
	}
	number, err := strconv.ParseInt(value, 10, 64)
	if err != nil {
		c.reject(codeBadSyntax, name, "is not a whole number")
	} else if number < minimum || number > maxCents {
		c.reject(codeOutOfRange, name, "is out of range")
	}
	return number
}

// dateTime reads a date, with or without a time. It returns the zero time for a missing parameter.
func (c *call) dateTime(name string) time.Time {
	value, given := c.take(name)
	for _, layout := range []string{time.DateOnly, time.DateTime} {
		if at, err := time.ParseInLocation(layout, value, simkit.Berlin); err == nil {
			return at
		}
	}
	if given {
		c.reject(codeBadSyntax, name, "is not a date")
	}
	return time.Time{}
}

func (c *call) freeParams() map[string]string {
	params := map[string]string{}
	for name := range c.unread {
		if key, ok := freeParamKey(name); ok {
			params[key] = c.optional(name)
		}
	}
	return params
}

// merged returns a new map, in which blank changes have deleted their keys.
func merged(params, changes map[string]string) map[string]string {
	result := map[string]string{}
	maps.Copy(result, params)
	maps.Copy(result, changes)
	maps.DeleteFunc(result, func(_, value string) bool { return value == "" || value == " " })
	if len(result) == 0 {
		return nil
	}
	return result
}

func ledgerKey(parts ...string) string { return strings.Join(parts, "/") }

func paramsKey(params map[string]string) string {
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(params)) {
		pairs = append(pairs, key+"="+params[key])
	}
	return strings.Join(pairs, ",")
}
