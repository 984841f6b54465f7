package db

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"

	"modernc.org/sqlite"
)

const (
	// maxStatements is how many compiled statements a SQLite connection keeps.
	maxStatements = 128
	// argumentsPerStatement is where longer statements stop paying off on SQLite.
	argumentsPerStatement = 150
)

// openCaching returns a SQLite pool whose connections parse a statement once,
// as pgx's do by themselves. Parsing takes longer than running most of ours.
func openCaching(source string) (*sql.DB, error) {
	connector, err := sqlite.NewConnector(source)
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(cachingConnector{connector}), nil
}

type cachingConnector struct{ driver.Connector }

func (c cachingConnector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	conn, ok := opened.(sqliteConn)
	if !ok {
		return nil, errors.Join(fmt.Errorf("%T lacks a method of database/sql's", opened), opened.Close())
	}
	return &cachingConn{conn, map[string]sqliteStatement{}}, nil
}

type sqliteConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ExecerContext
	driver.QueryerContext
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

type sqliteStatement interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

// cachingConn relies on a query's rows being closed before the next one runs.
type cachingConn struct {
	sqliteConn
	compiled map[string]sqliteStatement
}

func (c *cachingConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if statement := c.statement(query, args); statement != nil {
		return statement.ExecContext(ctx, args)
	}
	return c.sqliteConn.ExecContext(ctx, query, args)
}

func (c *cachingConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if statement := c.statement(query, args); statement != nil {
		return statement.QueryContext(ctx, args)
	}
	return c.sqliteConn.QueryContext(ctx, query, args)
}

// statement returns the query's prepared statement. It returns nil for a query with many
// arguments, which is large and seldom repeated, and for an invalid one, which fails when it is run.
func (c *cachingConn) statement(query string, args []driver.NamedValue) sqliteStatement {
	if statement := c.compiled[query]; statement != nil || len(args) > argumentsPerStatement {
		return statement
	}
	prepared, err := c.Prepare(query)
	statement, ok := prepared.(sqliteStatement)
	if err != nil || !ok {
		return nil
	}
	if len(c.compiled) == maxStatements {
		c.evictOne()
	}
	c.compiled[query] = statement
	return statement
}

// evictOne picks at random, as a map's order is.
func (c *cachingConn) evictOne() {
	for query, statement := range c.compiled {
		_ = statement.Close() // It could only repeat the error of its last run.
		delete(c.compiled, query)
		return
	}
}

func (c *cachingConn) Close() error {
	for len(c.compiled) > 0 {
		c.evictOne()
	}
	return c.sqliteConn.Close()
}
