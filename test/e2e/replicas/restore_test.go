//go:build unix

package replicas_test

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// past is what a gateway had done when its database was copied.
type past struct {
	finished, queued, cursor rig.JSON
}

func makePast(r *rig.Rig, agent *rig.Client) (p past) {
	p.finished = agent.Succeed("createPerson", newPerson("Vorher"), "")
	r.StopVendor(value.Schleupen)
	p.queued = agent.Mutate("createPerson", newPerson("Nachher"), "")
	p.cursor = agent.Query(`{ eventCursor }`, nil).Get("eventCursor")
	return p
}

// goOn sends the queued write from the original, which then stops.
func (p past) goOn(t *testing.T, r *rig.Rig, original process) {
	r.StartVendor(value.Schleupen)
	original.agent.Await(p.queued, "SUCCEEDED")
	original.Signal(syscall.SIGTERM)
	rig.Must(t, original.Wait())
}

func (p past) checkRestored(t *testing.T, r *rig.Rig, restored process) {
	t.Helper()
	rig.Equal(t, []string{statusOf(restored.agent, p.finished), statusOf(restored.agent, p.queued)}, []string{"SUCCEEDED", "NEEDS_REVIEW"})
	// A later write has gone out, so the older one would have too.
	restored.agent.Succeed("createPerson", newPerson("Danach"), "")
	rig.Equal(t, timesCreated(r, "Nachher"), 1)

	refusal, err := restored.agent.Subscribe(`subscription($after: String) { events(after: $after) { id } }`, vars{"after": p.cursor}).Receive()
	rig.Must(t, err)
	refusal.Get("errors.0.extensions.code").Is(`"CURSOR_EXPIRED"`)
}

func TestABackupOfALiveDatabaseRestoresWithoutSendingAgain(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{Database: sqlite(t), Persons: 200})
	original := serve(t, r.Settings)
	past := makePast(r, original.agent)

	var meanwhile []func() rig.JSON
	for i := range 20 {
		meanwhile = append(meanwhile, createInBackground(t, original.agent, fmt.Sprint("Zugleich", i)))
	}
	backup := filepath.Join(t.TempDir(), "backup.db")
	rig.Contains(t, command(t, r.Settings, "backup", backup), backup)
	for _, answer := range meanwhile {
		answer().Get("payload.userErrors").Is(`[]`)
	}
	rig.Contains(t, refused(t, r.Settings, "backup", backup), "exists")
	past.goOn(t, r, original)

	file, err := os.Stat(backup)
	rig.Must(t, err)
	rig.Equal(t, file.Mode().Perm(), 0o600)
	checkConsistent(t, backup)
	settings := withDatabase(r.Settings, backup)
	restored := serve(t, settings)
	past.checkRestored(t, r, restored)

	// Only the first start recovers: a cursor from it outlives the second.
	cursor := restored.agent.Query(`{ eventCursor }`, nil).Get("eventCursor")
	restored.Kill()
	again := serve(t, settings).agent
	again.Succeed("createPerson", newPerson("Zuletzt"), "")
	again.Subscribe(`subscription($after: String) { events(after: $after) { status } }`, vars{"after": cursor}).Until("events.status", "SUCCEEDED")
}

// checkConsistent finds a copy that holds part of a transaction.
func checkConsistent(t *testing.T, file string) {
	t.Helper()
	database := open(t, file)
	defer database.Close()
	for query, want := range map[string]string{
		`PRAGMA integrity_check`: "ok",
		`SELECT (SELECT COUNT(*) FROM persons) - (SELECT COUNT(*) FROM operations WHERE parent_id IS NULL)`: "200",
	} {
		got, err := db.Value[string](database.Read(t.Context()), query)
		rig.Must(t, err)
		rig.Equal(t, got, want)
	}
}

func TestRecoverMakesARestoredPostgreSQLDatabaseSafe(t *testing.T) {
	t.Parallel()
	database := servers.Postgres(t)
	r := rig.Prepare(t, rig.Options{Database: database})
	original := serve(t, r.Settings)
	past := makePast(r, original.agent)
	original.Signal(syscall.SIGTERM)
	rig.Must(t, original.Wait())
	settings := withDatabase(r.Settings, servers.CopyPostgres(t, database))
	past.goOn(t, r, serve(t, r.Settings))

	rig.Contains(t, command(t, settings, "recover"), "put in review: 1.")

	past.checkRestored(t, r, serve(t, settings))
}

func TestBackupRefusesWhatItCannotCopy(t *testing.T) {
	t.Parallel()
	missing, backup := sqlite(t), filepath.Join(t.TempDir(), "backup.db")
	rig.Contains(t, refused(t, withoutVendors(missing), "backup", backup), "STADTTOR_DATABASE_URL", missing)
	rig.Contains(t, refused(t, withoutVendors(servers.Postgres(t)), "backup", backup), "pg_dump")
	for _, path := range []string{missing, backup} {
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s was created", path)
		}
	}
}
