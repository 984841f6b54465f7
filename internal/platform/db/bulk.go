package db

import (
	"context"
	"strings"
)

// InsertAll is Insert for many rows, in few statements.
func (t *Table[T]) InsertAll(tx *Tx, rows []*T) error { return t.insertAll(tx, rows, "") }

// PutAll is Put for many rows, in few statements. No two may have the same key.
func (t *Table[T]) PutAll(tx *Tx, rows []*T) error { return t.insertAll(tx, rows, t.replacing()) }

func (t *Table[T]) insertAll(tx *Tx, rows []*T, onConflict string) error {
	t.noteWrite(tx, rows...)
	return t.insert(tx, len(rows), func(i int) []Column { return t.columns(rows[i]) }, onConflict)
}

func (t *layout) insert(tx *Tx, count int, row func(int) []Column, onConflict string) error {
	marks := "(?" + strings.Repeat(",?", len(t.names)-1) + ")"
	for from, most := 0, max(1, argumentsPerStatement/len(t.names)); from < count; from += most {
		size := min(most, count-from)
		args := make([]any, 0, size*len(t.names))
		for i := range size {
			columns := row(from + i)
			for _, column := range columns {
				args = append(args, column.field)
			}
			owner := t.ownerOf(columns)
			if tx.Touch(owner); t.name == personsTable && onConflict == "" {
				tx.held[owner] = true // Nobody else can see a new person yet.
			}
		}
		values := marks + strings.Repeat(","+marks, size-1)
		if err := tx.Exec("INSERT INTO "+t.name+" ("+t.list+") VALUES "+values+onConflict, args...); err != nil {
			return err
		}
	}
	return nil
}

// TuneForBulk gives SQLite's writing connection the memory to hold a batch.
func (db *DB) TuneForBulk(ctx context.Context) error {
	if db.Shared() {
		return nil
	}
	_, err := db.writes.ExecContext(ctx, `PRAGMA cache_size = -8192`)
	return err
}
