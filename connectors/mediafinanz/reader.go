package mediafinanz

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

// reader reads typed values from an element. An absent element reads like one that is xsi:nil. The first
// error is kept for the whole answer, so that a result can be read in one expression.
type reader struct {
	*element
	err *error
}

func (r reader) fail(err error) {
	if *r.err == nil {
		*r.err = err
	}
}

// reject records an error. It names the element but never its value, which can be personal data.
func (r reader) reject(problem string) { r.fail(fmt.Errorf("the answer's %s %s", r.name, problem)) }

func (r reader) enter(e *element) reader {
	entered := reader{element: e, err: r.err}
	if e.href != "" {
		entered.reject("has a reference that leads nowhere")
	}
	return entered
}

func (r reader) has(name string) bool {
	return slices.ContainsFunc(r.children, func(child *element) bool { return child.name == name })
}

func (r reader) child(name string) reader {
	for _, child := range r.children {
		if child.name == name {
			return r.enter(child)
		}
	}
	return r.enter(&element{name: name, null: true})
}

// all returns the non-nil children with the name, or all of them for "".
func (r reader) all(name string) []reader {
	var found []reader
	for _, child := range r.children {
		if (name == "" || child.name == name) && !child.null {
			found = append(found, r.enter(child))
		}
	}
	return found
}

// result returns the return value inside a wrapper, whatever it is called.
func (r reader) result() reader {
	if len(r.children) == 0 {
		return r.child("result")
	}
	return r.enter(r.children[0])
}

// resultRecord returns a return value that has fields. In document/literal style the wrapper may
// be that value itself, which is detected by any of the given fields.
func (r reader) resultRecord(fields ...string) reader {
	if slices.ContainsFunc(fields, r.has) {
		return r
	}
	result := r.result()
	if !slices.ContainsFunc(fields, result.has) {
		result.reject("has no " + strings.Join(fields, " or "))
	}
	return result
}

// records reads a list that comes as an array or as a repeated element. key is a field
// that each item has, to distinguish an item from an array.
func records[T any](list []reader, key string, read func(reader) T) []T {
	var items []T
	for _, entry := range list {
		switch {
		case entry.has(key):
			items = append(items, read(entry))
		case len(entry.children) == 0 && !entry.blank():
			entry.reject("is no list")
		default:
			for _, item := range entry.all("") {
				if !item.has(key) {
					item.reject("has no " + key)
					return nil
				}
				items = append(items, read(item))
			}
		}
	}
	return items
}

// tokens reads a list of strings that comes as an array or as a repeated element.
func tokens[T ~string](list []reader) []T {
	var items []T
	for _, entry := range list {
		values := []reader{entry}
		if len(entry.children) > 0 {
			values = entry.all("")
		}
		for _, value := range values {
			if token := value.token(); token != "" {
				items = append(items, T(token))
			}
		}
	}
	return items
}

func (r reader) blank() bool { return r.null || strings.TrimSpace(r.text) == "" }

func (r reader) required() reader {
	if r.blank() {
		r.reject("is missing")
	}
	return r
}

// string returns the text as it was written.
func (r reader) string() string {
	if len(r.children) > 0 {
		r.reject("has elements where text belongs")
	}
	if r.null {
		return ""
	}
	return r.text
}

func (r reader) token() string { return strings.TrimSpace(r.string()) }

func (r reader) optionalString() *string {
	if r.null {
		return nil
	}
	return new(r.string())
}

func (r reader) boolean() bool {
	token := r.required().token()
	if !slices.Contains([]string{"true", "1", "false", "0"}, token) {
		r.reject("is no boolean")
	}
	return token == "true" || token == "1"
}

func (r reader) integer() int {
	value, err := strconv.Atoi(r.required().token())
	if err != nil {
		r.reject("is no integer")
	}
	return value
}

func (r reader) optionalInteger() *int {
	if r.token() == "" {
		return nil
	}
	return new(r.integer())
}

// plainDecimal is an xsd:decimal of bounded length. It has no exponent.
var plainDecimal = regexp.MustCompile(fmt.Sprintf(`^[+-]?(\d{1,%[1]d}(\.\d{0,%[1]d})?|\.\d{1,%[1]d})$`, maxDigits))

func (r reader) money() decimal.Decimal {
	if token := r.required().token(); plainDecimal.MatchString(token) {
		if amount, err := decimal.NewFromString(token); err == nil {
			return amount
		}
	}
	r.reject("is no amount")
	return decimal.Decimal{}
}

func (r reader) optionalMoney() decimal.NullDecimal {
	if r.token() == "" {
		return decimal.NullDecimal{}
	}
	return decimal.NewNullDecimal(r.money())
}

func (r reader) date() Date {
	day, ok := parseWireDate(r.token())
	if !ok {
		r.reject("is no date")
	}
	return day
}

func (r reader) time() time.Time {
	moment, ok := parseWireTime(r.token())
	if !ok {
		r.reject("is no time")
	}
	return moment
}
