package db

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
)

// writeConnections and readConnections together fit PgBouncer's default pool of 20.
const writeConnections = 10

// PostgreSQL's error codes.
const (
	divisionByZero   = "22012"
	uniqueViolation  = "23505"
	readOnly         = "25006"
	deadlockDetected = "40P01"
	lockNotAvailable = "55P03"
)

// openPostgres sends no start-up parameters, which poolers refuse. Each transaction sets what it needs.
func openPostgres(url string) (*DB, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		// The parser's own message can repeat the password.
		return nil, errors.New("this is not a PostgreSQL URL like postgres://user:password@host/database")
	}
	if !strings.Contains(url, "pool_max_conns=") {
		config.MaxConns = writeConnections
	}
	config.MaxConnIdleTime = time.Minute
	// A transaction whose connection is dead takes another, which saves the round trip of a ping.
	config.ShouldPing = func(context.Context, pgxpool.ShouldPingParams) bool { return false }
	pool, err := pgxpool.NewWithConfig(context.Background(), config)
	if err != nil {
		return nil, err
	}
	return &DB{reads: stdlib.OpenDB(*config.ConnConfig), pool: pool}, nil
}

func codeOf(err error) string {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return failure.Code
	}
	return ""
}

// prepareSequence creates the sequence of operations' numbers, which SQLite does not need. It
// starts after those that are stored, which an older release or a copy may have put there.
func (db *DB) prepareSequence(ctx context.Context) error {
	_, err := db.reads.ExecContext(ctx, `CREATE SEQUENCE IF NOT EXISTS operation_sequence;
		SELECT setval('operation_sequence', MAX(sequence)) FROM operations
		HAVING MAX(sequence) > (SELECT CASE WHEN is_called THEN last_value ELSE 0 END FROM operation_sequence)`)
	return err
}
