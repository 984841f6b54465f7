package db

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/stadttor/stadttor/internal/platform/datakey"
)

const (
	// maxQueued bounds the statements of one round trip.
	maxQueued = 500
	// maxQueuedAtCommit keeps the last round trip small enough to arrive in one piece.
	maxQueuedAtCommit = 32
)

// pipeline is a PostgreSQL transaction's connection. It holds statements back
// until an answer is needed, and then sends them in one round trip.
type pipeline struct {
	conn  *pgxpool.Conn
	keys  datakey.Ring
	batch pgx.Batch
	// changed is how many rows the last statement changed.
	changed int64
	// err is the first failure, which has ended the transaction.
	err error
}

func (p *pipeline) add(query string, args []any, row func(Scan) error) {
	p.batch.Queue(query, args...).Query(func(rows pgx.Rows) error {
		for row != nil && rows.Next() {
			if err := row(scanOf(p.keys, rows.Scan)); err != nil {
				return failed(query, err)
			}
		}
		if rows.Close(); rows.Err() != nil {
			return failed(query, rows.Err())
		}
		p.changed = rows.CommandTag().RowsAffected()
		return nil
	})
}

func (p *pipeline) flush(ctx context.Context) error {
	batch := p.batch
	if p.batch = (pgx.Batch{}); p.err == nil && batch.Len() > 0 {
		p.err = p.conn.SendBatch(ctx, &batch).Close()
		if codeOf(p.err) == divisionByZero { // See execOne.
			p.err = errors.Join(ErrChanged, p.err)
		}
	}
	return p.err
}

// script runs text that may be several statements, or may change what later ones mean.
func (p *pipeline) script(ctx context.Context, text string) error {
	if err := p.flush(ctx); err != nil {
		return err
	}
	tag, err := p.conn.Exec(ctx, text)
	if p.changed = tag.RowsAffected(); err != nil {
		p.err = failed(text, err)
	}
	return p.err
}

// close rolls back what was not committed.
func (p *pipeline) close(ctx context.Context) {
	if p.conn.Conn().PgConn().TxStatus() != 'I' {
		_, _ = p.conn.Exec(ctx, `ROLLBACK`) // The pool drops a connection that is still in a transaction.
	}
	p.conn.Release()
}
