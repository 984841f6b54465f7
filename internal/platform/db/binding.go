package db

import "slices"

// binding is a spare row with pointers to its fields. Rows are copied through it,
// because building the pointers for each row takes longer than reading the row.
type binding[T any] struct {
	row     T
	columns []Column
	// targets are the fields of the selected columns.
	targets []any
}

func newBinding[T any](columns func(*T) []Column) *binding[T] {
	b := new(binding[T])
	b.columns = columns(&b.row)
	for _, column := range b.columns {
		if !column.writeOnly {
			b.targets = append(b.targets, column.field)
		}
	}
	return b
}

func (t *Table[T]) release(b *binding[T]) {
	b.row = *new(T)
	t.bindings.Put(b)
}

// scan reads the present row of a result that has the selected columns.
func (t *Table[T]) scan(scan Scan) (*T, error) {
	b := t.bindings.Get().(*binding[T])
	defer t.release(b)
	err := scan(b.targets...)
	return new(b.row), err
}

// valueOf returns a row's column as it is stored.
func (t *Table[T]) valueOf(row *T, column string) any {
	b := t.bindings.Get().(*binding[T])
	defer t.release(b)
	b.row = *row
	stored, _ := columnValue(b.columns[slices.Index(t.names, column)].field) // It was read from the database.
	return stored
}

func textOf[K ~string, T any](t *Table[T], row *T, column string) K {
	text, _ := t.valueOf(row, column).(string)
	return K(text)
}
