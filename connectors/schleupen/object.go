package schleupen

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors"
)

// Date is a calendar day, in no time zone. The zero value is no date.
type Date = connectors.Date

const (
	unlimited = 0
	// maxExponent keeps a value such as 1e2000000 from being expanded.
	maxExponent = 64
)

// object validates and writes the members of one JSON object. Struct tags could not do this, since
// an operator can change keys. Its methods omit a value that is not set.
type object struct {
	builder *builder
	path    string
	members []string
}

func (o *object) reject(key, problem string) { o.builder.reject(o.path+key, problem) }

func (o *object) require(key string, set bool) {
	if !set {
		o.reject(key, "is required")
	}
}

func (o *object) raw(key, value string) { o.members = append(o.members, quote(key)+":"+value) }

func quote(text string) string {
	var quoted strings.Builder
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // A string always encodes.
	return strings.TrimSuffix(quoted.String(), "\n")
}

func (o *object) text(key, value string, limit int) {
	if value != "" {
		o.textIfNotNil(key, &value, limit)
	}
}

func (o *object) requiredText(key, value string, limit int) {
	o.require(key, strings.TrimSpace(value) != "")
	o.text(key, value, limit)
}

// textIfNotNil writes a text unless it is nil, even an empty one.
func (o *object) textIfNotNil(key string, value *string, limit int) {
	switch {
	case value == nil:
	case !utf8.ValidString(*value):
		o.reject(key, "is not valid UTF-8")
	case limit != unlimited && utf8.RuneCountInString(*value) > limit:
		o.reject(key, fmt.Sprintf("is longer than %d characters", limit))
	default:
		o.raw(key, quote(*value))
	}
}

func choice[T ~string](o *object, key string, value T, allowed ...T) {
	if value != "" && !slices.Contains(allowed, value) {
		o.reject(key, fmt.Sprintf("must be one of %v", allowed))
	}
	o.text(key, string(value), unlimited)
}

// flag writes J (ja) or N (nein).
func (o *object) flag(key string, value *bool) {
	switch {
	case value == nil:
	case *value:
		o.raw(key, `"J"`)
	default:
		o.raw(key, `"N"`)
	}
}

func (o *object) integer(key string, value int64) {
	if value < 0 {
		o.reject(key, "must be a positive number")
	}
	if value != 0 {
		o.raw(key, strconv.FormatInt(value, 10))
	}
}

func (o *object) date(key string, value Date) {
	if !value.IsZero() && !value.Exists() {
		o.reject(key, "is not a day of the calendar")
	}
	o.text(key, value.String(), unlimited)
}

func (o *object) requiredDate(key string, value Date) {
	o.require(key, !value.IsZero())
	o.date(key, value)
}

// requiredTime writes German time, so that the day is the one that the vendor books.
func (o *object) requiredTime(key string, value time.Time, layout string) {
	o.require(key, !value.IsZero())
	value = value.In(connectors.Berlin())
	if value.Year() < 1900 || value.Year() > 9999 {
		o.reject(key, "must be in the years 1900 to 9999")
	}
	o.text(key, value.Format(layout), unlimited)
}

func (o *object) decimal(key string, value *decimal.Decimal, digits, decimals int32) {
	if value != nil {
		o.text(key, o.fixed(key, *value, digits, decimals), unlimited)
	}
}

// fixed formats a number with all its decimals, and never rounds.
func (o *object) fixed(key string, value decimal.Decimal, digits, decimals int32) string {
	switch {
	case value.IsNegative():
		o.reject(key, "must not be negative")
	case value.Exponent() < -maxExponent || !value.Truncate(decimals).Equal(value):
		o.reject(key, fmt.Sprintf("has more than %d decimals", decimals))
	case value.Exponent() > maxExponent || !value.LessThan(decimal.New(1, digits)):
		o.reject(key, fmt.Sprintf("has more than %d digits before the point", digits))
	default:
		return value.StringFixed(decimals)
	}
	return ""
}

func (o *object) child(key string, encode func(*object)) {
	o.raw(key, string(o.builder.object(o.path+key+".", encode)))
}

func list[T any](o *object, key string, items []T, encode func(T, *object)) {
	if len(items) > 0 {
		o.raw(key, string(array(o.builder, o.path+key, items, encode)))
	}
}
