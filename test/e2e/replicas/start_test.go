//go:build unix

package replicas_test

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func withoutVendors(url string) map[string]string {
	return map[string]string{"STADTTOR_DATABASE_URL": url, "STADTTOR_TOKEN_KEY": "a key of more than thirty-two characters"}
}

// formatOf returns a database's version, and fails if a migration ran twice.
func formatOf(t *testing.T, url string) int {
	t.Helper()
	r := open(t, url).Read(t.Context())
	repeated, err := db.Values[int](r, `SELECT version_id FROM goose_db_version GROUP BY version_id HAVING COUNT(*) > 1`)
	rig.Must(t, err)
	rig.Equal(t, repeated, nil)
	format, err := db.Value[int](r, `SELECT MAX(version_id) FROM goose_db_version`)
	rig.Must(t, err)
	return format
}

func TestReplicasThatStartAtOnceMigrateOnce(t *testing.T) {
	t.Parallel()
	settings := withoutVendors(servers.Postgres(t))
	var replicas []*servers.Gateway
	for range 4 {
		replicas = append(replicas, servers.Stadttor(t).Serve(t, settings))
	}
	for _, replica := range replicas {
		replica.Ready()
	}
	format := formatOf(t, settings["STADTTOR_DATABASE_URL"])
	rig.Equal(t, command(t, settings, "migrate"), fmt.Sprintf("The database has format %d.\n", format))
}

func TestMigrateCommandsTakeTurns(t *testing.T) {
	t.Parallel()
	onBothDatabases(t, func(t *testing.T, url string) {
		binary := servers.Stadttor(t)
		outputs := make([]string, 4)
		var running sync.WaitGroup
		for i := range outputs {
			running.Go(func() {
				output, err := binary.Run(t.Context(), map[string]string{"STADTTOR_DATABASE_URL": url}, "migrate")
				outputs[i] = fmt.Sprint(output, err)
			})
		}
		running.Wait()
		for _, output := range outputs {
			rig.Equal(t, output, fmt.Sprintf("The database has format %d.\n<nil>", formatOf(t, url)))
		}
	})
}

func TestANewerDatabaseIsRefusedUntouched(t *testing.T) {
	t.Parallel()
	onBothDatabases(t, func(t *testing.T, url string) {
		settings := withoutVendors(url)
		command(t, settings, "migrate")
		database := open(t, url)
		rig.Must(t, database.Update(t.Context(), func(tx *db.Tx) error {
			return tx.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, TRUE)`)
		}))
		rig.Must(t, database.Close())
		before := contentsOf(t, url)

		for _, name := range []string{"serve", "migrate", "recover"} {
			rig.Contains(t, refused(t, settings, name), "format 9999", "run a newer release")
		}
		if contentsOf(t, url) != before {
			t.Fatal("the database has changed")
		}
	})
}

// contentsOf returns a SQLite file's bytes, or all rows of a PostgreSQL database.
func contentsOf(t *testing.T, url string) string {
	t.Helper()
	if !db.IsPostgres(url) {
		file, err := os.ReadFile(url)
		rig.Must(t, err)
		return string(file)
	}
	rows, err := db.Value[string](open(t, url).Read(t.Context()), `SELECT schema_to_xml('public', TRUE, FALSE, '')::text`)
	rig.Must(t, err)
	return rows
}

func TestASecondGatewayOnOneSQLiteFileIsRefused(t *testing.T) {
	t.Parallel()
	file, alias := sqlite(t), filepath.Join(t.TempDir(), "alias.db")
	first := serve(t, withoutVendors(file))
	rig.Must(t, os.Symlink(file, alias))

	for _, url := range []string{file, alias} {
		rig.Contains(t, refused(t, withoutVendors(url), "serve"), "another gateway is serving", "PostgreSQL")
	}
	rig.Contains(t, refused(t, withoutVendors(file), "recover"), "another gateway is serving")
	first.agent.Succeed("createPerson", newPerson("Erste"), "")

	// A killed gateway leaves no lock behind, and loses nothing.
	first.Kill()
	serve(t, withoutVendors(file)).agent.Query(`{ persons { nodes { name } } }`, nil).Get("persons.nodes").Is(`[{"name": "Erste"}]`)
}
