//go:build unix

package telemetry_test

import (
	"io"
	"log"
	"maps"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/app/cli"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/issuer"
	"github.com/stadttor/stadttor/test/rig/servers"
)

type settings = map[string]string

// check runs the command with the rig's settings and the changes, whose names lack STADTTOR_.
func check(t *testing.T, r *rig.Rig, changes settings) (status int, printed string) {
	all := maps.Clone(r.Settings)
	for name, setting := range changes {
		all["STADTTOR_"+name] = setting
	}
	var environment []string
	for name, setting := range all {
		environment = append(environment, name+"="+setting)
	}
	var output strings.Builder
	status = cli.Run(t.Context(), []string{"check"}, cli.Process{Environment: environment, Stdout: &output, Stderr: &output})
	return status, output.String()
}

func lineOf(printed, subject string) string {
	return regexp.MustCompile(`(?m)^` + subject + `  .*`).FindString(printed)
}

func TestCheckTriesEverythingAndChangesNothing(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{})
	provider := issuer.Start(time.Hour)
	defer provider.Close()
	file := db.FileOf(r.Settings["STADTTOR_DATABASE_URL"])
	before, _ := os.ReadFile(file) // There is none on PostgreSQL.
	status, printed := check(t, r, settings{
		"REDIS_URL": servers.StartRedis(t).URL(), "OIDC_ISSUER": provider.URL, "OIDC_AUDIENCE": issuer.Audience, "OIDC_ROLES": "clerk=AGENT",
	})
	t.Log("\n" + printed)
	rig.Equal(t, status, 0)
	rig.Equal(t, strings.Count(printed, "  fine"), 10)
	rig.Contains(t, printed, "In test mode: mediaFinanz, Micropayment.\nIn live mode: none.")
	for vendor, call := range map[value.Vendor]string{value.Creditreform: "logon", value.MediaFinanz: "getPayoutList", value.Micropayment: "customerGet"} {
		rig.Equal(t, r.Control(vendor).Count(call), 1)
	}
	for _, vendor := range []value.Vendor{value.Schleupen, value.Entervo, value.Creditreform, value.Micropayment} {
		rig.Equal(t, r.Control(vendor).Count(""), 1)
	}
	after, _ := os.ReadFile(file)
	rig.Equal(t, string(after) == string(before), true)

	directory := t.TempDir()
	_, printed = check(t, r, settings{"DATABASE_URL": filepath.Join(directory, "new.db"), "ENTERVO_URL": "", "ENTERVO_PASWORD": "x"})
	rig.Contains(t, lineOf(printed, "Database"), "fine", "serve will create it")
	rig.Contains(t, lineOf(printed, "entervo"), "off")
	rig.Contains(t, printed, "STADTTOR_ENTERVO_PASWORD is no setting")
	created, _ := os.ReadDir(directory)
	rig.Equal(t, len(created), 0)
}

func TestCheckNamesTheCauseAndTheSetting(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{})
	private := httptest.NewUnstartedServer(r.Handler())
	private.Config.ErrorLog = log.New(io.Discard, "", 0)
	private.StartTLS()
	defer private.Close()
	provider := issuer.Start(time.Hour)
	defer provider.Close()
	noDatabase := filepath.Join(t.TempDir(), "notes.txt")
	rig.Must(t, os.WriteFile(noDatabase, []byte(strings.Repeat("no database\n", 20)), 0o600))
	const wrong = "wr0ngs3cret"
	grant := func(url string) settings {
		return settings{
			"SCHLEUPEN_AUTH": "bearer", "SCHLEUPEN_USERNAME": "", "SCHLEUPEN_PASSWORD": "",
			"SCHLEUPEN_TOKEN_URL": url, "SCHLEUPEN_CLIENT_ID": "gateway", "SCHLEUPEN_CLIENT_SECRET": wrong,
		}
	}

	type mistake struct {
		subject, cause, setting string
		changes                 settings
	}
	// set is a mistake in the one setting that is to be blamed.
	set := func(subject, cause, setting, to string) mistake {
		return mistake{subject, cause, setting, settings{setting: to}}
	}
	mistakes := []mistake{
		set("Database", "wrong path", "DATABASE_URL", filepath.Join(t.TempDir(), "missing", "a.db")),
		set("Database", "not a database", "DATABASE_URL", noDatabase),
		set("Redis", "connection", "REDIS_URL", "redis://"+servers.FreeAddress(t)),
		set("Redis", "credentials", "REDIS_URL", "redis://nobody:"+wrong+"@"+servers.StartRedis(t).Address),
		{"Token issuer", "wrong path", "OIDC_ISSUER", settings{"OIDC_ISSUER": provider.URL + "/realm", "OIDC_AUDIENCE": "a", "OIDC_ROLES": "a=AGENT"}},
		set("Schleupen", "credentials", "SCHLEUPEN_PASSWORD", wrong),
		set("Schleupen", "wrong client", "SCHLEUPEN_TENANT", "77"),
		set("Schleupen", "wrong client", "SCHLEUPEN_DATA_SOURCE", "other"),
		{"Schleupen", "wrong path", "SCHLEUPEN_TOKEN_URL", grant(provider.URL + "/elsewhere")},
		{"Schleupen", "certificate", "SCHLEUPEN_TOKEN_CA_FILE", grant(private.URL)},
		{"Schleupen", "credentials", "SCHLEUPEN_CLIENT_SECRET", grant(provider.URL + "/token")},
		set("entervo", "credentials", "ENTERVO_PASSWORD", wrong),
		set("entervo", "does not speak TLS", "ENTERVO_URL", strings.Replace(r.Settings["STADTTOR_ENTERVO_URL"], "http:", "https:", 1)),
		{"entervo", "certificate", "ENTERVO_PINNED_CERTIFICATE", settings{"ENTERVO_URL": private.URL, "ENTERVO_PINNED_CERTIFICATE": strings.Repeat("ab", 32)}},
		set("mediaFinanz", "credentials", "MEDIAFINANZ_CLIENT_KEY", strings.Repeat("0", 32)),
		set("mediaFinanz", "wrong client", "MEDIAFINANZ_CLIENT_ID", "77"),
		set("mediaFinanz", "wrong mode", "MEDIAFINANZ_MODE", "live"),
		set("Creditreform", "credentials", "CREDITREFORM_INDIVIDUAL_PASSWORD", wrong),
		set("Micropayment", "credentials", "MICROPAYMENT_ACCESS_KEY", wrong),
	}
	for _, vendor := range value.Vendors {
		url := string(vendor) + "_URL"
		mistakes = append(mistakes,
			set(vendor.Name(), "connection", url, "http://"+servers.FreeAddress(t)),
			set(vendor.Name(), "wrong path", url, provider.URL+"/elsewhere"),
			mistake{vendor.Name(), "certificate", string(vendor) + "_CA_FILE", settings{url: private.URL}})
	}
	for _, m := range mistakes {
		t.Run(m.setting+" "+m.cause, func(t *testing.T) {
			status, printed := check(t, r, m.changes)
			t.Log(lineOf(printed, m.subject))
			rig.Contains(t, lineOf(printed, m.subject), "FAILED", m.cause, "STADTTOR_"+m.setting)
			rig.Equal(t, status, 1)
			lacks(t, printed, wrong)
		})
	}

	r.Control(value.Entervo).Inject(simkit.Fault{Status: 503})
	_, printed := check(t, r, nil)
	rig.Contains(t, lineOf(printed, "entervo"), "out of order (HTTP 503)")
	status, printed := check(t, r, settings{"TRACE_RATIO": "5", "METRICS_LISTEN": "9464", "OTLP_URL": "collector:4318"})
	rig.Equal(t, status, 1)
	rig.Contains(t, printed, "STADTTOR_TRACE_RATIO", "STADTTOR_METRICS_LISTEN", "STADTTOR_OTLP_URL")
}

func TestCheckBesideAGatewayGoesByWhatTheDatabaseRemembers(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Creditreform, value.Micropayment}})
	r.Admin().Succeed("changeCreditreformPassword", vars{"newPassword": "another1"}, "")
	_, printed := check(t, r, settings{"MICROPAYMENT_MODE": "live"})
	rig.Contains(t, lineOf(printed, "Creditreform"), "fine")
	rig.Contains(t, lineOf(printed, "Micropayment"), "filled in test mode", "STADTTOR_MICROPAYMENT_MODE")

	logons := r.Control(value.Creditreform).Count(sim.OpLogon)
	_, printed = check(t, r, settings{"DATABASE_URL": "postgres://" + servers.FreeAddress(t) + "/stadttor"})
	rig.Contains(t, lineOf(printed, "Database"), "connection", "STADTTOR_DATABASE_URL")
	rig.Contains(t, lineOf(printed, "Creditreform"), "not tried")
	rig.Equal(t, r.Control(value.Creditreform).Count(sim.OpLogon), logons)
}

func TestCheckLeavesAnEmptyPostgreSQLDatabaseEmpty(t *testing.T) {
	t.Parallel()
	r := &rig.Rig{Settings: settings{"STADTTOR_TOKEN_KEY": strings.Repeat("k", 32)}}
	url := servers.Postgres(t)
	status, printed := check(t, r, settings{"DATABASE_URL": url})
	rig.Equal(t, status, 0)
	rig.Contains(t, lineOf(printed, "Database"), "empty")
	database, err := db.Open(t.Context(), url, time.Now)
	rig.Must(t, err)
	defer database.Close()
	tables, err := db.Value[int](database.Read(t.Context()), `SELECT COUNT(*) FROM pg_tables WHERE schemaname = 'public'`)
	rig.Must(t, err)
	rig.Equal(t, tables, 0)

	_, printed = check(t, r, settings{"DATABASE_URL": strings.Replace(url, "?", "x?", 1)})
	rig.Contains(t, lineOf(printed, "Database"), "wrong path", "does not exist")

	_, err = database.Migrate(t.Context())
	rig.Must(t, err)
	rig.Must(t, database.Update(t.Context(), func(tx *db.Tx) error {
		return tx.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, true)`)
	}))
	_, printed = check(t, r, settings{"DATABASE_URL": url})
	rig.Contains(t, lineOf(printed, "Database"), "FAILED", "run a newer release")
}
