//go:build unix

// Package replicas_test tests gateways that share a database, and the commands that look after it.
package replicas_test

import (
	"crypto/rand"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"testing"
	"time"

	utilitysim "github.com/stadttor/stadttor/connectors/schleupen/sim"
	_ "github.com/stadttor/stadttor/internal/app/cli" // So that a change to the commands invalidates go test's cache.
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestMain(m *testing.M) {
	if os.Getenv("TEST_DATABASE") == "postgres" {
		fmt.Println("skipped: the run without TEST_DATABASE covers both databases")
		return
	}
	servers.Main(m)
}

type vars = rig.Vars

func sqlite(t testing.TB) string { return filepath.Join(t.TempDir(), "stadttor.db") }

// onBothDatabases runs a test with the URL of an empty database of each sort.
func onBothDatabases(t *testing.T, test func(t *testing.T, url string)) {
	for name, database := range map[string]func(testing.TB) string{"SQLite": sqlite, "PostgreSQL": servers.Postgres} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, database(t))
		})
	}
}

func open(t *testing.T, url string) *db.DB {
	t.Helper()
	database, err := db.Open(t.Context(), url, time.Now)
	rig.Must(t, err)
	t.Cleanup(func() { _ = database.Close() })
	return database
}

// process is a real gateway process and an agent's client of it.
type process struct {
	*servers.Gateway
	agent *rig.Client
}

func serve(t *testing.T, settings map[string]string) process {
	t.Helper()
	gateway := servers.Stadttor(t).Serve(t, settings).Ready()
	return process{gateway, rig.Endpoint{T: t, URL: gateway.URL(), Key: auth.LocalKey(settings["STADTTOR_TOKEN_KEY"])}.Agent()}
}

func withDatabase(settings map[string]string, url string) map[string]string {
	settings = maps.Clone(settings)
	settings["STADTTOR_DATABASE_URL"] = url
	return settings
}

// command runs one that must succeed, and returns what it printed.
func command(t *testing.T, settings map[string]string, args ...string) string {
	t.Helper()
	output, err := servers.Stadttor(t).Run(t.Context(), settings, args...)
	if err != nil {
		t.Fatalf("stadttor %v: %v\n%s", args, err, output)
	}
	return output
}

// refused runs a command that must fail, and returns what it printed.
func refused(t *testing.T, settings map[string]string, args ...string) string {
	t.Helper()
	settings = maps.Clone(settings)
	settings["STADTTOR_LISTEN"] = servers.FreeAddress(t)
	output, err := servers.Stadttor(t).Run(t.Context(), settings, args...)
	if fmt.Sprint(err) != "exit status 1" {
		t.Fatalf("stadttor %v ended with %v\n%s", args, err, output)
	}
	return output
}

func newPerson(name string) vars {
	return vars{"kind": "NATURAL", "name": name, "firstName": "Änne", "address": vars{"street": "Lindenallee", "houseNumber": "7", "postalCode": "04999", "city": "Musterbrück"}}
}

func timesCreated(r *rig.Rig, name string) int {
	return r.Schleupen.Applied(utilitysim.OpCreatePerson, utilitysim.Key(name, "Änne"))
}

func statusOf(client *rig.Client, payload rig.JSON) string {
	return client.Query(`query($id: ID) { operation(id: $id) { status } }`, vars{"id": payload.Get("operation.id")}).Get("operation.status").String()
}

// inBackground sends a request, and returns a function that waits for its data.
func inBackground(t *testing.T, client *rig.Client, query string, variables vars) func() rig.JSON {
	var response rig.Response
	failed := make(chan error, 1)
	go func() {
		var err error
		response, err = client.Try(t.Context(), query, variables)
		failed <- err
	}()
	return func() rig.JSON {
		t.Helper()
		rig.Must(t, <-failed)
		response.Get("errors").Is(`null`)
		return response.Get("data")
	}
}

func createInBackground(t *testing.T, client *rig.Client, name string) func() rig.JSON {
	query, variables := rig.Mutation("createPerson", rand.Text(), newPerson(name), "")
	return inBackground(t, client, query, variables)
}

func await(t *testing.T, signal <-chan struct{}) {
	t.Helper()
	select {
	case <-signal:
	case <-time.After(servers.Patience):
		t.Fatal("the call did not reach its vendor")
	}
}
