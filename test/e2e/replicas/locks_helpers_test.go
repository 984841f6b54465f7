//go:build unix

package replicas_test

import (
	"context"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// session is a connection of the test's own to PostgreSQL, beside the gateways'.
type session struct {
	t    *testing.T
	conn *pgx.Conn
}

func connect(t *testing.T, url string) session {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	rig.Must(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return session{t, conn}
}

func (s session) exec(statement string) {
	s.t.Helper()
	_, err := s.conn.Exec(s.t.Context(), statement)
	rig.Must(s.t, err)
}

func (s session) count(rows string, args ...any) (count int) {
	s.t.Helper()
	rig.Must(s.t, s.conn.QueryRow(s.t.Context(), `SELECT COUNT(*) FROM `+rows, args...).Scan(&count))
	return count
}

// awaitBlocked waits until so many transactions wait for a lock. The session must not be in a transaction.
func (s session) awaitBlocked(transactions int) {
	s.t.Helper()
	servers.Until(s.t, "the transactions wait for locks", func() bool {
		return s.count(`pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`) >= transactions
	})
}

func (s session) awaitWatchers() {
	s.t.Helper()
	servers.Until(s.t, "each watcher has had its first pass", func() bool {
		return s.count(`watchers`) > 0 && s.count(`watchers WHERE succeeded_at IS NULL`) == 0
	})
}
