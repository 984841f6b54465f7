package db

import (
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

// takeWriteLock gives PostgreSQL the single writer that SQLite has by nature.
// The number is arbitrary; the lock is held until the transaction ends.
const takeWriteLock = `SELECT pg_advisory_xact_lock(7305804385)`

func openPostgres(url string) (*DB, error) {
	config, err := pgx.ParseConfig(url)
	if err != nil {
		// The parser's own message can repeat the password.
		return nil, errors.New("this is not a PostgreSQL URL like postgres://user:password@host/database")
	}
	// A replica that freezes inside a transaction must not stop the others.
	config.RuntimeParams["idle_in_transaction_session_timeout"] = "10s"
	// Each statement must see what was committed while it waited for the write lock.
	config.RuntimeParams["default_transaction_isolation"] = "read committed"
	return &DB{reads: stdlib.OpenDB(*config), writes: stdlib.OpenDB(*config)}, nil
}
