package db

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/stadttor/stadttor/internal/platform/value"
)

type boundStatement struct {
	query string
	args  []any
}

// readTogether runs statements for a person in one read transaction, and returns the rows of each.
func (s session) readTogether(planned []*plannedStatement, person value.ID) (results [][]storedRow, err error) {
	statements, id := make([]boundStatement, len(planned)), any(string(person))
	for i, p := range planned {
		if statements[i].query, statements[i].args, err = s.prepare(p.query, p.argsFor(id)); err != nil {
			return nil, err
		}
	}
	conn, err := s.db.reads.Conn(s.ctx)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	results = make([][]storedRow, len(statements))
	return results, conn.Raw(func(raw any) (err error) {
		if postgres, ok := raw.(*stdlib.Conn); ok {
			err = readPipelined(s.ctx, postgres.Conn(), statements, results)
		} else {
			// The statements are short, and the driver starts a goroutine for each one that can be cancelled.
			err = readInTransaction(context.WithoutCancel(s.ctx), raw.(sqliteConn), statements, results)
		}
		if err != nil {
			return errors.Join(err, driver.ErrBadConn) // The pool drops the connection, whose transaction may be open.
		}
		return nil
	})
}

func readPipelined(ctx context.Context, conn *pgx.Conn, statements []boundStatement, results [][]storedRow) error {
	var batch pgx.Batch
	batch.Queue(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY`)
	for i, s := range statements {
		batch.Queue(s.query, s.args...).Query(func(rows pgx.Rows) (err error) {
			if results[i], err = pgx.CollectRows(rows, rowOfPostgres); err != nil {
				return failed(s.query, err)
			}
			return nil
		})
	}
	batch.Queue(`COMMIT`)
	return conn.SendBatch(ctx, &batch).Close()
}

func rowOfPostgres(source pgx.CollectableRow) (storedRow, error) {
	values, err := source.Values()
	row := make(storedRow, len(values))
	for i := 0; i < len(values) && err == nil; i++ {
		row[i], err = driver.DefaultParameterConverter.ConvertValue(values[i])
	}
	return row, err
}

func readInTransaction(ctx context.Context, conn sqliteConn, statements []boundStatement, results [][]storedRow) (err error) {
	if _, err := conn.ExecContext(ctx, `BEGIN DEFERRED`, nil); err != nil {
		return err
	}
	for i, s := range statements {
		if results[i], err = readSQLite(ctx, conn, s); err != nil {
			return failed(s.query, err)
		}
	}
	_, err = conn.ExecContext(ctx, `COMMIT`, nil)
	return err
}

func readSQLite(ctx context.Context, conn sqliteConn, s boundStatement) (all []storedRow, _ error) {
	args := make([]driver.NamedValue, len(s.args))
	for i, arg := range s.args {
		args[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	rows, err := conn.QueryContext(ctx, s.query, args)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for {
		row := make(storedRow, len(rows.Columns()))
		if err := rows.Next(row); errors.Is(err, io.EOF) {
			return all, nil
		} else if err != nil {
			return nil, err
		}
		all = append(all, row)
	}
}
