package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Transferred says how much Transfer has copied and verified.
type Transferred struct{ Tables, Rows int }

// Transfer copies every row of a SQLite database to an unused PostgreSQL database of the
// same format, and compares the two. The target gets all rows or none.
//
// No other process can write to the source meanwhile. retire runs in the source once the
// copy is verified, and commits just before the target does, so the two are never both in use.
func (db *DB) Transfer(ctx context.Context, target *DB, retire func(*Tx) error) (copied Transferred, err error) {
	if db.Shared() || !target.Shared() {
		return copied, errors.New("data can be copied only from SQLite to PostgreSQL")
	}
	to, err := target.pool.Begin(ctx)
	if err != nil {
		return copied, err
	}
	defer to.Rollback(ctx) //nolint:errcheck // It fails after the commit.
	err = db.Update(ctx, func(from *Tx) error {
		tables, err := parentsFirst(from)
		if err != nil {
			return err
		}
		if err := claimUnused(ctx, to, tables); err != nil {
			return err
		}
		for _, table := range tables {
			rows, err := transferTable(ctx, from, to, table)
			if err != nil {
				return fmt.Errorf("copy the table %s: %w", table, err)
			}
			copied = Transferred{copied.Tables + 1, copied.Rows + rows}
		}
		// Without statistics, the first queries would be planned for empty tables.
		if _, err := to.Exec(ctx, "ANALYZE "+strings.Join(tables, ", ")); err != nil {
			return err
		}
		return retire(from)
	})
	if err == nil {
		err = to.Commit(ctx)
	}
	if err != nil {
		return Transferred{}, err
	}
	return copied, target.prepareSequence(ctx)
}

// parentsFirst returns the tables with data, each after those that its foreign keys name.
func parentsFirst(tx *Tx) (ordered []string, err error) {
	tables, err := tx.Tables()
	if err != nil {
		return nil, err
	}
	visited := map[string]bool{"goose_db_version": true}
	var visit func(tables []string) error
	visit = func(tables []string) error {
		for _, table := range tables {
			if visited[table] {
				continue
			}
			visited[table] = true
			parents, err := Values[string](tx, `SELECT "table" FROM pragma_foreign_key_list(?)`, table)
			if err == nil {
				err = visit(parents)
			}
			if err != nil {
				return err
			}
			ordered = append(ordered, table)
		}
		return nil
	}
	err = visit(tables)
	return ordered, err
}

// claimUnused locks the target's tables, and removes the rows that a migration leaves.
// Whatever stores data opens the event log first, which gives it an epoch.
func claimUnused(ctx context.Context, to pgx.Tx, tables []string) error {
	checkUnused := func() error {
		var epoch string
		if err := to.QueryRow(ctx, `SELECT epoch FROM log_head`).Scan(&epoch); err != nil || epoch == "" {
			return err
		}
		return errors.New("the PostgreSQL database has been used already; give a new, empty one")
	}
	// The first check keeps the locks from stalling a gateway that runs on the target.
	if err := checkUnused(); err != nil {
		return err
	}
	if _, err := to.Exec(ctx, "LOCK TABLE "+strings.Join(tables, ", ")); err != nil {
		return err
	}
	if err := checkUnused(); err != nil {
		return err
	}
	_, err := to.Exec(ctx, `DELETE FROM log_head; DELETE FROM facts`)
	return err
}

func transferTable(ctx context.Context, from *Tx, to pgx.Tx, table string) (count int, err error) {
	rows, err := from.on.QueryContext(ctx, "SELECT * FROM "+table)
	if err != nil {
		return 0, err
	}
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	if err != nil {
		return 0, err
	}
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = column.Name()
	}
	var source checksum
	if _, err := to.CopyFrom(ctx, pgx.Identifier{table}, names, pgx.CopyFromFunc(func() ([]any, error) {
		if !rows.Next() {
			return nil, rows.Err()
		}
		values, err := scanAll(rows, len(columns))
		source.add(values)
		return forPostgres(values, columns), err
	})); err != nil {
		return 0, err
	}
	stored, err := checksumOf(ctx, to, table, names)
	if err == nil && stored != source {
		err = fmt.Errorf("the copy differs from the original (%d rows, against %d)", stored.rows, source.rows)
	}
	return source.rows, err
}

func scanAll(rows *sql.Rows, columns int) ([]any, error) {
	values, targets := make([]any, columns), make([]any, columns)
	for i := range values {
		targets[i] = &values[i]
	}
	return values, rows.Scan(targets...)
}

// forPostgres gives values their columns' types, which SQLite does not enforce.
func forPostgres(values []any, columns []*sql.ColumnType) []any {
	typed := slices.Clone(values)
	for i, v := range values {
		declared := strings.ToUpper(columns[i].DatabaseTypeName())
		switch v := v.(type) {
		case int64:
			if declared == "BOOLEAN" {
				typed[i] = v != 0
			}
		case string:
			if declared == "BYTEA" {
				typed[i] = []byte(v)
			}
		case []byte:
			if typed[i] = append([]byte{}, v...); declared != "BYTEA" { // A nil slice would become NULL.
				typed[i] = string(v)
			}
		}
	}
	return typed
}
