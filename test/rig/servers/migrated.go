//go:build unix

package servers

import (
	"errors"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
)

// template is a database that is migrated once for each test binary: a PostgreSQL URL, or a SQLite file's content.
var template struct {
	sync.Once
	url     string
	content []byte
	err     error
}

// MigratedDatabase is Database with all tables. Copying them is several times as fast as migrating.
func MigratedDatabase(t testing.TB) string {
	t.Helper()
	if os.Getenv("TEST_DATABASE") == "postgres" {
		startPostgres(t) // It may skip the test, which must not happen in Do.
	}
	template.Do(func() {
		template.url = Database(t)
		if template.err = migrate(t, template.url); template.err == nil && !db.IsPostgres(template.url) {
			template.content, template.err = os.ReadFile(template.url)
		}
	})
	if template.err != nil {
		t.Fatal(template.err)
	}
	if db.IsPostgres(template.url) {
		return CopyPostgres(t, template.url)
	}
	file := filepath.Join(t.TempDir(), "stadttor.db")
	if err := os.WriteFile(file, template.content, 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

func migrate(t testing.TB, url string) error {
	database, err := db.Open(t.Context(), url, time.Now)
	if err != nil {
		return err
	}
	_, err = database.Migrate(t.Context())
	return errors.Join(err, database.Close())
}
