package db

import (
	"context"
	"database/sql"
	"fmt"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/datakey"
)

// Reader runs queries, inside a transaction or outside.
type Reader interface {
	// Each calls row for every row of the result, with a function that scans it.
	// row must not run another query.
	Each(query string, args []any, row func(scan Scan) error) error
}

// Scan reads the present row into pointers.
type Scan func(targets ...any) error

type session struct {
	ctx context.Context
	db  *DB
	on  interface {
		QueryContext(context.Context, string, ...any) (*sql.Rows, error)
		ExecContext(context.Context, string, ...any) (sql.Result, error)
	}
}

func (s session) Each(query string, args []any, row func(Scan) error) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	stored, ok, err := s.prefetched(query, args)
	if !ok && err == nil {
		return s.query(query, args, row)
	}
	if len(stored) == 0 {
		return err
	}
	var present storedRow
	scan := scanOf(s.db.keys, func(targets ...any) error { return present.scan(targets...) })
	for _, present = range stored {
		if err := row(scan); err != nil {
			return failed(query, err)
		}
	}
	return err
}

func (s session) query(query string, args []any, row func(Scan) error) error {
	query, args, err := s.prepare(query, args)
	if err != nil {
		return err
	}
	rows, err := s.on.QueryContext(s.ctx, query, args...)
	if err != nil {
		return failed(query, err)
	}
	defer rows.Close()
	scan := scanOf(s.db.keys, rows.Scan)
	for rows.Next() {
		if err := row(scan); err != nil {
			return failed(query, err)
		}
	}
	if err := rows.Err(); err != nil {
		return failed(query, err)
	}
	return nil
}

func scanOf(keys datakey.Ring, read Scan) Scan {
	return func(targets ...any) error {
		for i, target := range targets {
			if encrypted, ok := target.(*encryptedField); ok {
				encrypted.keys = keys
			}
			targets[i] = scanTarget(target)
		}
		return read(targets...)
	}
}

// Values returns the single column of a query's rows.
func Values[T any](r Reader, query string, args ...any) ([]T, error) {
	var values []T
	err := r.Each(query, args, func(scan Scan) error {
		var v T
		err := scan(&v)
		values = append(values, v)
		return err
	})
	return values, err
}

// Value returns the single column of a query's first row, or the zero value.
func Value[T any](r Reader, query string, args ...any) (first T, err error) {
	values, err := Values[T](r, query, args...)
	if len(values) > 0 {
		first = values[0]
	}
	return first, err
}

func (s session) prepare(query string, args []any) (string, []any, error) {
	s.db.statements.Add(1)
	converted := make([]any, len(args))
	for i, arg := range args {
		var err error
		if converted[i], err = storedForm(s.db.keys, arg); err != nil {
			return "", nil, err
		}
	}
	if !s.db.Shared() {
		return query, converted, nil
	}
	var numbered strings.Builder
	for i, part := range strings.Split(query, "?") {
		if i > 0 {
			numbered.WriteString("$" + strconv.Itoa(i))
		}
		numbered.WriteString(part)
	}
	return numbered.String(), converted, nil
}

func failed(query string, err error) error {
	return fmt.Errorf("%.80s: %w", strings.Join(strings.Fields(query), " "), err)
}
