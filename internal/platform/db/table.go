package db

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

const personsTable = "persons"

// Table maps a table's rows to T, and writes the statements that all tables need.
type Table[T any] struct {
	name    string
	columns func(*T) []Column
	names   []string
	list    string
	update  string
	// person is the index of the column that says whose a row is, or -1.
	person int
}

// NewTable describes a table. The first column is its primary key.
func NewTable[T any](name string, columns func(*T) []Column) *Table[T] {
	columns = protecting(name, columns)
	table := &Table[T]{name: name, columns: columns}
	var sets []string
	for i, column := range columns(new(T)) {
		if table.names = append(table.names, column.name); i > 0 && !column.fixed {
			sets = append(sets, column.name+" = ?")
		}
	}
	table.update = "UPDATE " + name + " SET " + strings.Join(sets, ", ") + " WHERE " + table.names[0] + " = ?"
	table.list = strings.Join(table.names, ", ")
	if table.person = slices.Index(table.names, "person_id"); name == personsTable {
		table.person = 0
	}
	return table
}

func (t *Table[T]) fields(row *T) []any {
	columns := t.columns(row)
	fields := make([]any, len(columns))
	for i, column := range columns {
		fields[i] = column.field
	}
	return fields
}

// Insert adds a row.
func (t *Table[T]) Insert(tx *Tx, row *T) error { return t.InsertAll(tx, []*T{row}) }

// Put adds a row, or replaces the one with its key.
func (t *Table[T]) Put(tx *Tx, row *T) error { return t.PutAll(tx, []*T{row}) }

func (t *Table[T]) replacing() string {
	sets := make([]string, len(t.names)-1)
	for i, name := range t.names[1:] {
		sets[i] = name + " = excluded." + name
	}
	return " ON CONFLICT (" + t.names[0] + ") DO UPDATE SET " + strings.Join(sets, ", ")
}

// Update writes a whole row back. Read it in the same transaction.
func (t *Table[T]) Update(tx *Tx, row *T) error { return tx.Exec(t.update, t.updateArgs(tx, row)...) }

// UpdateIf is Update for a row that must still meet a condition. If it does not, the transaction fails.
func (t *Table[T]) UpdateIf(tx *Tx, row *T, still Cond) error {
	return tx.execOne(t.update+" AND ("+still.SQL()+")", append(t.updateArgs(tx, row), still.args...))
}

func (t *Table[T]) updateArgs(tx *Tx, row *T) (args []any) {
	columns := t.columns(row)
	for _, column := range columns[1:] {
		if !column.fixed {
			args = append(args, column.field)
		}
	}
	tx.Touch(t.ownerOf(row))
	t.noteWrite(tx, row)
	return append(args, columns[0].field)
}

func (t *Table[T]) ownerOf(row *T) value.ID {
	if t.person < 0 {
		return ""
	}
	return textOf[value.ID](t, row, t.names[t.person])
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
	tx.Queue("SELECT "+t.list+" FROM "+t.name+" WHERE "+cond.SQL()+" LIMIT 1", cond.args, func(scan Scan) error {
		*found = new(T)
		return scan(t.fields(*found)...)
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
func (t *Table[T]) Count(r Reader, where Cond) (int, error) {
	return Value[int](r, "SELECT COUNT(*) FROM "+t.name+" WHERE "+where.SQL(), where.args...)
}

func (t *Table[T]) query(r Reader, from string, where Cond, rest string) ([]*T, error) {
	var rows []*T
	err := r.Each("SELECT "+t.list+" FROM "+from+" WHERE "+where.SQL()+rest, where.args, func(scan Scan) error {
		row := new(T)
		rows = append(rows, row)
		return scan(t.fields(row)...)
	})
	if err != nil {
		return nil, err
	}
	t.remember(txOf(r), rows...)
	return rows, nil
}

// valueOf returns a row's column as it is stored.
func (t *Table[T]) valueOf(row *T, column string) any {
	stored, _ := columnValue(t.columns(row)[slices.Index(t.names, column)].field) // It was read from the database.
	return stored
}

func textOf[K ~string, T any](t *Table[T], row *T, column string) K {
	text, _ := t.valueOf(row, column).(string)
	return K(text)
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
