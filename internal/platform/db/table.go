package db

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/stadttor/stadttor/internal/platform/value"
)

const personsTable = "persons"

// Table maps a table's rows to T, and writes the statements that all tables need.
type Table[T any] struct {
	*layout
	columns func(*T) []Column
}

// layout is the part of a Table that does not depend on its row type, and so is compiled once.
type layout struct {
	name  string
	names []string
	// list names all columns, and selected those that are read back into a row.
	list, selected string
	update         string
	// integers are the integer and time columns that are never NULL.
	integers []string
	// person is the index of the column that says whose a row is, or -1.
	person int
	// bindings pools the table's *binding[T].
	bindings sync.Pool
}

// NewTable describes a table. The first column is its primary key.
func NewTable[T any](name string, columns func(*T) []Column) *Table[T] {
	if p, ok := protectionOf(name); ok {
		plain := columns
		columns = func(row *T) []Column { return p.protect(plain(row)) }
	}
	t := &Table[T]{newLayout(name, columns(new(T))), columns}
	t.bindings.New = func() any { return newBinding(columns) }
	return t
}

func newLayout(name string, columns []Column) *layout {
	t := &layout{name: name}
	var sets, selected []string
	for i, column := range columns {
		if t.names = append(t.names, column.name); i > 0 && !column.fixed {
			sets = append(sets, column.name+" = ?")
		}
		if !column.writeOnly {
			selected = append(selected, column.name)
		}
		if column.isInteger() {
			t.integers = append(t.integers, column.name)
		}
	}
	t.update = "UPDATE " + name + " SET " + strings.Join(sets, ", ") + " WHERE " + t.names[0] + " = ?"
	t.list, t.selected = strings.Join(t.names, ", "), strings.Join(selected, ", ")
	if t.person = slices.Index(t.names, "person_id"); name == personsTable {
		t.person = 0
	}
	return t
}

// Insert adds a row.
func (t *Table[T]) Insert(tx *Tx, row *T) error { return t.InsertAll(tx, []*T{row}) }

// Put adds a row, or replaces the one with its key.
func (t *Table[T]) Put(tx *Tx, row *T) error { return t.PutAll(tx, []*T{row}) }

func (t *layout) replacing() string {
	sets := make([]string, len(t.names)-1)
	for i, name := range t.names[1:] {
		sets[i] = name + " = excluded." + name
	}
	return " ON CONFLICT (" + t.names[0] + ") DO UPDATE SET " + strings.Join(sets, ", ")
}

// Update writes a whole row back. Read it in the same transaction.
func (t *Table[T]) Update(tx *Tx, row *T) error {
	t.noteWrite(tx, row)
	return tx.Exec(t.update, t.updateArgs(tx, t.columns(row))...)
}

// UpdateIf is Update for a row that must still meet a condition. If it does not, the transaction fails.
func (t *Table[T]) UpdateIf(tx *Tx, row *T, still Cond) error {
	t.noteWrite(tx, row)
	return tx.execOne(t.update+" AND ("+still.SQL()+")", append(t.updateArgs(tx, t.columns(row)), still.args...))
}

func (t *layout) updateArgs(tx *Tx, columns []Column) (args []any) {
	for _, column := range columns[1:] {
		if !column.fixed {
			args = append(args, column.field)
		}
	}
	tx.Touch(t.ownerOf(columns))
	return append(args, columns[0].field)
}

func (t *layout) ownerOf(columns []Column) value.ID {
	if t.person < 0 {
		return ""
	}
	stored, _ := columnValue(columns[t.person].field) // The statement reports an id that cannot be stored.
	id, _ := stored.(string)
	return value.ID(id)
}

// Delete removes the matching rows.
func (t *Table[T]) Delete(tx *Tx, where Cond) error {
	if err := t.noteDelete(tx, where); err != nil {
		return err
	}
	return tx.Exec("DELETE FROM "+t.name+" WHERE "+where.SQL(), where.args...)
}

// Get returns the row with a key, and fails if there is none. It checks no
// owner, so it is for keys that the gateway itself stored.
func (t *Table[T]) Get(r Reader, key any) (*T, error) {
	row, err := t.Find(r, Eq(t.names[0], key))
	if row == nil && err == nil {
		return nil, fmt.Errorf("%s has no row %v", t.name, key)
	}
	return row, err
}

// Find returns a row that meets all conditions, or nil.
func (t *Table[T]) Find(r Reader, where ...Cond) (*T, error) {
	rows, err := t.query(r, t.name, And(where...), " LIMIT 1")
	if len(rows) == 0 {
		return nil, err
	}
	return rows[0], err
}

// QueueFind is Find through Tx.Queue. It sets found to the row, or to nil.
func (t *Table[T]) QueueFind(tx *Tx, found **T, where ...Cond) {
	*found = nil
	cond := And(where...)
	tx.Queue("SELECT "+t.selected+" FROM "+t.name+" WHERE "+cond.SQL()+" LIMIT 1", cond.args, func(scan Scan) (err error) {
		*found, err = t.scan(scan)
		return err
	})
}

// All returns the matching rows in order.
func (t *Table[T]) All(r Reader, where Cond, order Order) ([]*T, error) {
	return t.query(r, t.name, where, " ORDER BY "+t.orderBy(order))
}

// First returns at most limit matching rows in order.
func (t *Table[T]) First(r Reader, limit int, where Cond, order Order) ([]*T, error) {
	return t.query(r, t.name, where, " ORDER BY "+t.orderBy(order)+" LIMIT "+strconv.Itoa(limit))
}

// Count counts the matching rows.
func (t *layout) Count(r Reader, where Cond) (int, error) {
	return Value[int](r, "SELECT COUNT(*) FROM "+t.name+" WHERE "+where.SQL(), where.args...)
}

func (t *Table[T]) query(r Reader, from string, where Cond, rest string) ([]*T, error) {
	var rows []*T
	err := r.Each("SELECT "+t.selected+" FROM "+from+" WHERE "+where.SQL()+rest, where.args, func(scan Scan) error {
		row, err := t.scan(scan)
		rows = append(rows, row)
		return err
	})
	if err != nil {
		return nil, err
	}
	t.remember(txOf(r), rows...)
	return rows, nil
}

// ByKeys returns, in one query, those of the rows with the given primary keys
// that meet a condition.
func ByKeys[K ~string, T any](r Reader, t *Table[T], keys []K, where Cond) (map[K]*T, error) {
	rows, err := t.query(r, t.name, And(In(t.names[0], keys), where), "")
	byKey := make(map[K]*T, len(rows))
	for _, row := range rows {
		byKey[textOf[K](t, row, t.names[0])] = row
	}
	return byKey, err
}

// GroupsBy returns, in one query, the matching rows of several parents.
func GroupsBy[K ~string, T any](r Reader, t *Table[T], column string, parents []K, where Cond, order Order) (map[K][]*T, error) {
	rows, err := t.All(r, And(In(column, parents), where), order)
	return group(t, column, parents, rows), err
}

// group gives every parent a list, so that none shows as null.
func group[K ~string, T any](t *Table[T], column string, parents []K, rows []*T) map[K][]*T {
	groups := make(map[K][]*T, len(parents))
	for _, parent := range parents {
		groups[parent] = []*T{}
	}
	for _, row := range rows {
		parent := textOf[K](t, row, column)
		groups[parent] = append(groups[parent], row)
	}
	return groups
}
