//go:build unix

package servers

import (
	"database/sql"
	"os"
	"testing"

	"github.com/pressly/goose/v3"

	"github.com/stadttor/stadttor/internal/platform/db"
)

// releasedFormat is the last migration of the last release.
const releasedFormat = 15

// ReleasedDatabase returns the URL of a database in the last release's format, after running the
// statements in it. It is for the packages in test/e2e.
func ReleasedDatabase(t testing.TB, statements string) string {
	t.Helper()
	url, driver, dialect := Database(t), "sqlite", goose.DialectSQLite3
	if db.IsPostgres(url) {
		driver, dialect = "pgx", goose.DialectPostgres
	}
	pool, err := sql.Open(driver, url)
	if err != nil {
		t.Fatal(err)
	}
	defer pool.Close()
	migrations, err := goose.NewProvider(dialect, pool, os.DirFS("../../../internal/platform/db/migrations"))
	if err == nil {
		_, err = migrations.UpTo(t.Context(), releasedFormat)
	}
	if err == nil {
		_, err = pool.ExecContext(t.Context(), statements)
	}
	if err != nil {
		t.Fatal(err)
	}
	return url
}
