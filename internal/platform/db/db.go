// Package db runs one set of SQL on SQLite and PostgreSQL.
//
// Queries use ? for arguments. Times are stored as integer microseconds and
// money as integer cents, since SQLite compares dates as text and sums decimals
// as floats.
//
// Write transactions run one at a time, on both databases and across replicas.
// What a transaction has read therefore stays true until it commits, and no
// rule needs a lock of its own. In return a transaction must be short, and must
// never wait for a vendor. Those that queue up share one commit, and each of
// them fails alone.
package db

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"sync/atomic"
	"time"
)

// DB is an open database.
type DB struct {
	reads, writes *sql.DB
	// file is the SQLite file's path, and "" on PostgreSQL.
	file       string
	now        func() time.Time
	statements atomic.Int64
	queue      queue
}

// Open connects to a postgres:// URL or opens a SQLite file, which it creates
// if need be. now is the clock of everything that is stored.
func Open(ctx context.Context, url string, now func() time.Time) (*DB, error) {
	open := openSQLite
	if IsPostgres(url) {
		open = openPostgres
	}
	db, err := open(url)
	if err != nil {
		return nil, err
	}
	db.now = now
	db.writes.SetMaxOpenConns(1)
	db.reads.SetMaxOpenConns(readConnections)
	db.reads.SetMaxIdleConns(readConnections)
	if err := db.writes.PingContext(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

const readConnections = 8

// IsPostgres reports whether a database URL names a PostgreSQL server.
func IsPostgres(url string) bool {
	return strings.HasPrefix(url, "postgres://") || strings.HasPrefix(url, "postgresql://")
}

// Close closes all connections.
func (db *DB) Close() error { return errors.Join(db.reads.Close(), db.writes.Close()) }

// Shared reports whether other replicas may be serving from this database.
func (db *DB) Shared() bool { return db.file == "" }

// Now returns the time, as precisely as it is stored.
func (db *DB) Now() time.Time { return db.now().UTC().Truncate(time.Microsecond) }

// Ping reports whether the database answers.
func (db *DB) Ping(ctx context.Context) error { return db.reads.PingContext(ctx) }

// Statements returns how many SQL statements have been run.
func (db *DB) Statements() int64 { return db.statements.Load() }

// Read returns a reader outside any transaction.
func (db *DB) Read(ctx context.Context) Reader { return session{ctx: ctx, db: db, on: db.reads} }
