package db

import (
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Column ties a table's column to a field of its row type.
type Column struct {
	name  string
	field any
	fixed bool
	// writeOnly is set where the value is computed from other fields, and never read back.
	writeOnly bool
}

func (c Column) isInteger() bool {
	if c.writeOnly {
		return false
	}
	stored, _ := columnValue(c.field) // A value that cannot be stored is no integer.
	_, ok := stored.(int64)
	return ok
}

// Fixed marks a column that keeps the value it was inserted with. Update leaves
// it out, so that SQLite does not rewrite its indexes.
func (c Column) Fixed() Column {
	c.fixed = true
	return c
}

// Col ties a column to a pointer to its field. A field that is itself a pointer
// is a nullable column.
func Col(name string, field any) Column { return Column{name: name, field: field} }

// JSON ties a text column to a field that is stored as JSON.
func JSON[T any](name string, field *T) Column { return Column{name: name, field: jsonField[T]{field}} }

// Blank ties a nullable column to a field whose zero value stands for NULL.
func Blank[T ~string](name string, field *T) Column {
	return Column{name: name, field: blankField[T]{field}}
}

// Derived is a text column for searching or sorting. Every write of the row
// works it out anew, so it cannot fall behind the fields that it is made of.
func Derived(name string, derive func() string) Column {
	return Column{name: name, field: derivedField(derive), writeOnly: true}
}

type derivedField func() string

func (derive derivedField) Value() (driver.Value, error) { return derive(), nil }

type jsonField[T any] struct{ field *T }

func (j jsonField[T]) Value() (driver.Value, error) {
	encoded, err := json.Marshal(j.field)
	return string(encoded), err
}

func (j jsonField[T]) Scan(column any) error {
	text, ok := column.(string)
	if !ok {
		return fmt.Errorf("a JSON column holds text, not %T", column)
	}
	return json.Unmarshal([]byte(text), j.field)
}

type blankField[T ~string] struct{ field *T }

func (b blankField[T]) Value() (driver.Value, error) {
	if *b.field == "" {
		return nil, nil
	}
	return string(*b.field), nil
}

func (b blankField[T]) Scan(column any) error {
	text, _ := column.(string)
	*b.field = T(text)
	return nil
}

type timeField func(time.Time)

func (set timeField) Scan(column any) error {
	switch micros := column.(type) {
	case nil:
		return nil
	case int64:
		set(time.UnixMicro(micros).UTC())
		return nil
	default:
		return fmt.Errorf("a time column holds an integer, not %T", column)
	}
}

func scanTarget(target any) any {
	switch field := target.(type) {
	case *time.Time:
		return timeField(func(t time.Time) { *field = t })
	case **time.Time:
		return timeField(func(t time.Time) { *field = &t })
	default:
		return target
	}
}

// columnValue reduces an argument to what both drivers treat alike.
func columnValue(arg any) (driver.Value, error) {
	converted, err := driver.DefaultParameterConverter.ConvertValue(plainText(arg))
	switch v := converted.(type) {
	case time.Time:
		return v.UnixMicro(), nil
	case string:
		if strings.ContainsRune(v, 0) || !utf8.ValidString(v) {
			return nil, value.BadInput("text must be UTF-8 and hold no NUL character")
		}
	}
	return converted, err
}

// plainText avoids the converter's reflection for the most common types.
func plainText(arg any) any {
	switch field := arg.(type) {
	case *string:
		if field != nil {
			return *field
		}
	case **string:
		return plainText(*field)
	case value.ID:
		return string(field)
	case *value.ID:
		if field != nil {
			return string(*field)
		}
	}
	return arg
}
