// Package db runs one set of SQL on SQLite and PostgreSQL.
//
// Queries use ? for arguments. Times are stored as integer microseconds and
// money as integer cents, since SQLite compares dates as text and sums decimals
// as floats.
//
// A write transaction locks the persons that it concerns, or else everything. What it
// has read of them stays true until it commits. In return it must be short, and must
// never wait for a vendor. On SQLite all transactions run one at a time.
package db

import (
	"context"
	"database/sql"
	"errors"
	"reflect"
	"strings"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/stadttor/stadttor/internal/platform/datakey"
)

// DB is an open database.
type DB struct {
	reads *sql.DB
	// Transactions use writes on SQLite, and pool on PostgreSQL.
	writes *sql.DB
	pool   *pgxpool.Pool
	// file is the SQLite file's path, and "" on PostgreSQL.
	file       string
	now        func() time.Time
	statements atomic.Int64
	queue      queue
	localLocks keyedMutex
	keys       datakey.Ring
	owners     Owners
	// describers holds a func(*T) Description for each tracked T.
	describers map[reflect.Type]any
	storage    storageState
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
	first, readers := db.writes, readConnections // On SQLite the writer sets the file's modes.
	if db.Shared() {
		first, readers = db.reads, min(readers, int(db.pool.Config().MaxConns))
	}
	db.reads.SetMaxOpenConns(readers)
	db.reads.SetMaxIdleConns(readers)
	if err := first.PingContext(ctx); err != nil {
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
func (db *DB) Close() error {
	if db.Shared() {
		db.pool.Close()
		return db.reads.Close()
	}
	return errors.Join(db.reads.Close(), db.writes.Close())
}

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

// Update runs change once, under the global lock, and commits unless it returns an error.
// Once the transaction has begun, cancelling ctx does not interrupt it.
func (db *DB) Update(ctx context.Context, change func(*Tx) error) error {
	return db.UpdateWith(ctx, Locks{}, change)
}

// UpdateUnlocked is Update without any lock, for rows that no rule reads.
func (db *DB) UpdateUnlocked(ctx context.Context, change func(*Tx) error) error {
	return db.UpdateWith(ctx, Locks{None: true}, change)
}

// UpdateWith is Update under the given locks. If it needed more, or a unique index
// shows a race, it rolls back and runs change again.
func (db *DB) UpdateWith(ctx context.Context, locks Locks, change func(*Tx) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	update := db.updateSQLite
	if db.Shared() {
		update = db.updatePostgres
	}
	tx, err := update(context.WithoutCancel(ctx), locks, change)
	if err != nil {
		db.noteFailure(err)
		return err
	}
	for _, then := range tx.afterCommit {
		then()
	}
	return nil
}
