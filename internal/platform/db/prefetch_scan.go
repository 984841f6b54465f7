package db

import (
	"database/sql"
	"database/sql/driver"
	"fmt"
	"reflect"
	"slices"
)

// storedRow is a row that was read before anyone asked for it.
type storedRow []driver.Value

// scan does what sql.Rows.Scan does, which database/sql offers only for an open result.
func (r storedRow) scan(targets ...any) error {
	if len(targets) != len(r) {
		return fmt.Errorf("a row has %d columns, not %d", len(r), len(targets))
	}
	for i, target := range targets {
		if err := assign(target, r[i]); err != nil {
			return fmt.Errorf("column %d: %w", i, err)
		}
	}
	return nil
}

func assign(target any, column driver.Value) error {
	if content, ok := column.([]byte); ok {
		column = slices.Clone(content) // The row may be scanned again.
	}
	if scanner, ok := target.(sql.Scanner); ok {
		return scanner.Scan(column)
	}
	field := reflect.ValueOf(target).Elem()
	switch kind := field.Kind(); {
	case column == nil && (kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Interface):
		field.SetZero()
		return nil
	case column == nil:
		return fmt.Errorf("NULL does not fit a %s", field.Type())
	case kind == reflect.Pointer:
		field.Set(reflect.New(field.Type().Elem()))
		return assign(field.Interface(), column)
	case kind == reflect.String:
		return convert(column, field.SetString)
	case kind == reflect.Bool:
		return convert(column, field.SetBool)
	case kind == reflect.Int || kind == reflect.Int64:
		return convert(column, field.SetInt)
	case kind == reflect.Float64:
		return convert(column, field.SetFloat)
	case kind == reflect.Slice:
		return convert(column, field.SetBytes)
	case kind == reflect.Interface:
		field.Set(reflect.ValueOf(column))
		return nil
	default:
		return fmt.Errorf("a column cannot be read into a %s", field.Type())
	}
}

// convert leaves all but the plainest case to database/sql.
func convert[T any](column driver.Value, set func(T)) error {
	if v, ok := column.(T); ok {
		set(v)
		return nil
	}
	var converted sql.Null[T]
	err := converted.Scan(column)
	set(converted.V)
	return err
}
