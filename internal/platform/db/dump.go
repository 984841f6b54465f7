package db

import (
	"context"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Row is a row of any table, by its columns' names. Its values are nil, bool,
// int64, string or []byte.
type Row map[string]any

// Dump returns a table's matching rows with all their columns, ordered by the first.
func (tx *Tx) Dump(table string, where Cond) ([]Row, error) {
	query, args, err := tx.prepare("SELECT * FROM "+table+" WHERE "+where.SQL()+" ORDER BY 1", where.args)
	if err != nil {
		return nil, err
	}
	if tx.pipeline != nil {
		return tx.pipeline.dump(tx.ctx, query, args)
	}
	rows, err := tx.on.QueryContext(tx.ctx, query, args...)
	if err != nil {
		return nil, failed(query, err)
	}
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	if err != nil {
		return nil, failed(query, err)
	}
	var dumped []Row
	for rows.Next() {
		values, err := scanAll(rows, len(columns))
		if err != nil {
			return nil, failed(query, err)
		}
		row := make(Row, len(columns))
		for i, column := range columns {
			// SQLite keeps a boolean as a number.
			if number, ok := values[i].(int64); ok && strings.EqualFold(column.DatabaseTypeName(), "BOOLEAN") {
				values[i] = number != 0
			}
			row[column.Name()] = values[i]
		}
		dumped = append(dumped, row)
	}
	return dumped, rows.Err()
}

func (p *pipeline) dump(ctx context.Context, query string, args []any) ([]Row, error) {
	if err := p.flush(ctx); err != nil {
		return nil, err
	}
	rows, err := p.conn.Query(ctx, query, args...)
	if err != nil {
		return nil, failed(query, err)
	}
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (Row, error) {
		columns, err := pgx.RowToMap(row)
		for name, column := range columns {
			if number, ok := column.(int32); ok {
				columns[name] = int64(number)
			}
		}
		return columns, err
	})
}

// Tables returns the names of all tables, in order.
func (tx *Tx) Tables() ([]string, error) {
	if tx.db.Shared() {
		return Values[string](tx, `SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema() ORDER BY 1`)
	}
	return Values[string](tx, `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%' ORDER BY 1`)
}

// TablesWithColumn returns the names of the tables that have a column.
func (db *DB) TablesWithColumn(ctx context.Context, column string) ([]string, error) {
	if db.Shared() {
		return Values[string](db.Read(ctx), `SELECT table_name::text FROM information_schema.columns WHERE table_schema = current_schema() AND column_name = ?`, column)
	}
	return Values[string](db.Read(ctx), `SELECT t.name FROM sqlite_schema AS t, pragma_table_info(t.name) AS c WHERE t.type = 'table' AND c.name = ?`, column)
}
