package entervo

import (
	"reflect"
	"strconv"
	"strings"
	"sync"
)

// field is a struct field with its parsed wire tag. encoding/xml cannot serve
// here: entervo has several spellings of "unset" and of some names, writes times
// without a zone, and needs limits checked before anything is sent.
//
// A tag is a path such as contract>name. Further paths after | are tried when
// reading. These options may follow, after commas:
//
//	key       a record without it is unreadable
//	keep      -1 and 1900-01-01 are real values here
//	coded     a text in which -1 means unset
//	max=N     a text's limit in characters
//	in=A B..C the values that may be sent; for numbers the default is 0..65535
//	wide      any number may be sent
//	point     an amount that is sent with a decimal point and may be negative
//	word      a flag that is sent as true or false
//	always    sent even when zero
//	blank     sent empty in a new record when nil
//	readonly  never sent
type field struct {
	name    string
	index   int
	paths   [][]string
	options map[string]string
}

var fieldCache sync.Map // reflect.Type to []field

func fieldsOf(record reflect.Type) []field {
	if cached, ok := fieldCache.Load(record); ok {
		return cached.([]field)
	}
	var fields []field
	for i := range record.NumField() {
		tag, ok := record.Field(i).Tag.Lookup("wire")
		if !ok {
			continue
		}
		parts := strings.Split(tag, ",")
		parsed := field{name: record.Field(i).Name, index: i, options: map[string]string{}}
		for path := range strings.SplitSeq(parts[0], "|") {
			parsed.paths = append(parsed.paths, strings.Split(path, ">"))
		}
		for _, option := range parts[1:] {
			name, value, _ := strings.Cut(option, "=")
			parsed.options[name] = value
		}
		fields = append(fields, parsed)
	}
	fieldCache.Store(record, fields)
	return fields
}

func (f field) has(option string) bool {
	_, ok := f.options[option]
	return ok
}

func (f field) maxLength() int {
	limit, _ := strconv.Atoi(f.options["max"])
	return limit
}

// isAllowed reports whether a value is in a list such as "0..2 8" or "A B".
func isAllowed(value, list string) bool {
	number, notNumber := strconv.Atoi(value)
	for choice := range strings.FieldsSeq(list) {
		from, to, isRange := strings.Cut(choice, "..")
		low, _ := strconv.Atoi(from)
		high, _ := strconv.Atoi(to)
		if choice == value || (isRange && notNumber == nil && low <= number && number <= high) {
			return true
		}
	}
	return false
}

// isScalar reports whether a type is written as one text, not as a record of elements.
func isScalar(t reflect.Type) bool {
	return t.Kind() != reflect.Struct || t == dateType || t == timeType || t == amountType
}
