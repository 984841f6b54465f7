package db

import (
	"reflect"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Description is a row's values as staff read them. The zero value stands for a row that is not to be tracked.
type Description struct {
	// PersonID is empty where the row does not know its owner.
	PersonID, SubjectID value.ID
	// Values are by the names of their fields. An empty one is not set.
	Values map[string]string
}

// RowChange is a tracked row before and after a write. Before is nil for a new row, and After for a deleted one.
type RowChange struct{ Before, After *Description }

// Track makes transactions note how they change rows of a type through their Table.
// Call it before the database is shared.
func Track[T any](db *DB, describe func(*T) Description) {
	if db.describers == nil {
		db.describers = map[reflect.Type]any{}
	}
	db.describers[reflect.TypeFor[T]()] = describe
}

// tracking is what a transaction knows of tracked rows.
type tracking struct {
	known      map[rowKey]*Description
	rowChanges []RowChange
}

type rowKey struct{ table, key string }

// RowChanges returns the transaction's writes to tracked rows, in order.
func (tx *Tx) RowChanges() []RowChange { return tx.rowChanges }

// txOf returns the transaction behind a reader, or nil.
func txOf(r Reader) *Tx {
	if inner, ok := r.(interface{ self() *Tx }); ok {
		return inner.self()
	}
	return nil
}

func (tx *Tx) self() *Tx { return tx }

func (t *Table[T]) describer(tx *Tx) func(*T) Description {
	if tx == nil {
		return nil
	}
	describe, _ := tx.db.describers[reflect.TypeFor[T]()].(func(*T) Description)
	return describe
}

// remember notes rows as they are now, and returns how they were last seen. That saves each write a read of its row.
func (t *Table[T]) remember(tx *Tx, rows ...*T) (changes []RowChange) {
	describe := t.describer(tx)
	if describe == nil {
		return nil
	}
	for _, row := range rows {
		changes = tx.see(changes, rowKey{t.name, textOf[string](t, row, t.names[0])}, describe(row))
	}
	return changes
}

// see stores a row's description, and appends its change unless the row is not tracked.
func (t *tracking) see(changes []RowChange, key rowKey, now Description) []RowChange {
	if t.known == nil {
		t.known = map[rowKey]*Description{}
	}
	if now.SubjectID != "" {
		changes = append(changes, RowChange{t.known[key], &now})
	}
	t.known[key] = &now
	return changes
}

func (t *Table[T]) noteWrite(tx *Tx, rows ...*T) {
	tx.rowChanges = append(tx.rowChanges, t.remember(tx, rows...)...)
}

func (t *Table[T]) noteDelete(tx *Tx, where Cond) error {
	if t.describer(tx) == nil {
		return nil
	}
	rows, err := t.query(tx, t.name, where, "")
	for _, change := range t.remember(tx, rows...) {
		tx.rowChanges = append(tx.rowChanges, RowChange{Before: change.After})
	}
	return err
}
