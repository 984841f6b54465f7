package entervo

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/beevik/etree"
	"golang.org/x/net/html/charset"
)

var (
	dateType    = reflect.TypeFor[Date]()
	timeType    = reflect.TypeFor[time.Time]()
	amountType  = reflect.TypeFor[Amount]()
	jobTypeType = reflect.TypeFor[JobType]()

	errNotXML = errors.New("the answer is not well-formed XML")
)

// parse returns the root element. It drops the parser's own error, which can quote the document.
func parse(body []byte) (*etree.Element, error) {
	document := etree.NewDocument()
	document.ReadSettings.CharsetReader = charset.NewReaderLabel
	if err := document.ReadFromBytes(body); err != nil || document.Root() == nil {
		return nil, errNotXML
	}
	return document.Root(), nil
}

// normalizer is a record that adjusts its fields after decoding.
type normalizer interface{ normalize() }

// decode reads a record by its wire tags. It matches local names in any order
// and skips what it does not know.
func decode[T any](element *etree.Element, location *time.Location) (T, error) {
	var record T
	err := decoder{location}.record(element, reflect.ValueOf(&record).Elem())
	return record, err
}

type decoder struct{ location *time.Location }

func (d decoder) record(element *etree.Element, target reflect.Value) error {
	for _, field := range fieldsOf(target.Type()) {
		found := false
		for i := 0; i < len(field.paths) && !found; i++ {
			var err error
			if found, err = d.field(find(element, field.paths[i]), field, target.Field(field.index)); err != nil {
				return err
			}
		}
		if !found && field.has("key") {
			return fmt.Errorf("the answer has no readable <%s>", strings.Join(field.paths[0], ">"))
		}
	}
	if record, ok := reflect.TypeAssert[normalizer](target.Addr()); ok {
		record.normalize()
	}
	return nil
}

func find(element *etree.Element, path []string) []*etree.Element {
	last := len(path) - 1
	for _, name := range path[:last] {
		if element = element.SelectElement(name); element == nil {
			return nil
		}
	}
	return element.SelectElements(path[last])
}

// field decodes the elements into target, and reports whether they held a value.
func (d decoder) field(elements []*etree.Element, field field, target reflect.Value) (bool, error) {
	if len(elements) == 0 {
		return false, nil
	}
	switch target.Kind() {
	case reflect.Slice:
		for i := range elements {
			item := reflect.New(target.Type().Elem()).Elem()
			found, err := d.field(elements[i:i+1], field, item)
			if err != nil {
				return false, err
			}
			if found {
				target.Set(reflect.Append(target, item))
			}
		}
		return target.Len() > 0, nil
	case reflect.Pointer:
		value := reflect.New(target.Type().Elem())
		found, err := d.field(elements, field, value.Elem())
		if found {
			target.Set(value)
		}
		return found, err
	}
	if !isScalar(target.Type()) {
		if len(elements[0].ChildElements()) == 0 {
			return false, nil
		}
		return true, d.record(elements[0], target)
	}
	text := strings.TrimSpace(elements[0].Text())
	minusOneIsUnset := !field.has("keep") && (target.Kind() != reflect.String || field.has("coded"))
	if text == "" || text == "[not supported]" || (text == "-1" && minusOneIsUnset) {
		return false, nil
	}
	return d.scalar(text, field, target)
}

// scalar decodes one text. It leaves an unreadable value unset, so that one bad date does not fail a whole list.
// An unreadable amount is an error, since a sum would silently be wrong without it.
func (d decoder) scalar(text string, field field, target reflect.Value) (bool, error) {
	switch target.Type() {
	case dateType:
		date, ok := readDate(text)
		return assign(target, date, ok && (field.has("keep") || !isUnsetMarker(date))), nil
	case timeType:
		at, ok := readTime(text, d.location)
		return assign(target, at, ok), nil
	case amountType:
		amount, ok := readAmount(text)
		if !ok {
			return false, fmt.Errorf("the answer's <%s> is not an amount", strings.Join(field.paths[0], ">"))
		}
		return assign(target, amount, true), nil
	case jobTypeType:
		return assign(target, readJobType(text), true), nil
	}
	number, notNumber := strconv.ParseInt(text, 10, 64)
	switch {
	case target.Kind() == reflect.String:
		target.SetString(text)
	case target.Kind() == reflect.Bool && (notNumber == nil || text == "true" || text == "false"):
		target.SetBool(number != 0 || text == "true")
	case target.CanInt() && notNumber == nil && !target.OverflowInt(number):
		target.SetInt(number)
	default:
		return false, nil
	}
	return true, nil
}

func assign[T any](target reflect.Value, value T, ok bool) bool {
	if ok {
		target.Set(reflect.ValueOf(value))
	}
	return ok
}
