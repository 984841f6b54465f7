package db

import (
	"context"
	"slices"
	"strings"
)

// InsertAll is Insert for many rows, in few statements.
func (t *Table[T]) InsertAll(tx *Tx, rows []*T) error { return t.insertAll(tx, rows, "") }

// PutAll is Put for many rows, in few statements. No two may have the same key.
func (t *Table[T]) PutAll(tx *Tx, rows []*T) error { return t.insertAll(tx, rows, t.replacing()) }

func (t *Table[T]) insertAll(tx *Tx, rows []*T, onConflict string) error {
	t.noteWrite(tx, rows...)
	marks := "(?" + strings.Repeat(",?", len(t.names)-1) + ")"
	for some := range slices.Chunk(rows, max(1, argumentsPerStatement/len(t.names))) {
		args := make([]any, 0, len(some)*len(t.names))
		for _, row := range some {
			for _, column := range t.columns(row) {
				args = append(args, column.field)
			}
			owner := t.ownerOf(row)
			if tx.Touch(owner); t.name == personsTable && onConflict == "" {
				tx.held[owner] = true // Nobody else can see a new person yet.
			}
		}
		values := marks + strings.Repeat(","+marks, len(some)-1)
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
