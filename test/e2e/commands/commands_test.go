//go:build unix

// Package commands_test runs the command line as an operator would.
package commands_test

import (
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/stadttor/stadttor/internal/app/cli"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const tokenKey = "STADTTOR_TOKEN_KEY=0123456789abcdef0123456789abcdef"

type output struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// run runs a command to its end, and returns its status and all that it printed.
func run(t *testing.T, environment []string, args ...string) (int, string) {
	ctx, cancel := context.WithTimeout(t.Context(), servers.Patience)
	defer cancel()
	var printed output
	status := cli.Run(ctx, args, cli.Process{Environment: environment, Stdout: &printed, Stderr: &printed})
	return status, printed.String()
}

var address = regexp.MustCompile(`http://[0-9.]+:[0-9]+`)

// start runs a server until the test ends, and returns the address that it prints.
func start(t *testing.T, environment []string, args ...string) string {
	ctx, stop := context.WithCancel(context.Background())
	var printed output
	ended := make(chan int, 1)
	go func() {
		ended <- cli.Run(ctx, args, cli.Process{Environment: environment, Stdout: &printed, Stderr: &printed})
	}()
	t.Cleanup(func() {
		http.DefaultClient.CloseIdleConnections()
		if stop(); <-ended != 0 {
			t.Errorf("%s failed:\n%s", args[0], &printed)
		}
	})
	servers.Until(t, args[0]+" prints its address", func() bool { return len(ended) > 0 || address.MatchString(printed.String()) })
	return address.FindString(printed.String())
}

func get(t *testing.T, url string) string {
	t.Helper()
	answer, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer answer.Body.Close()
	body, _ := io.ReadAll(answer.Body)
	rig.Equal(t, answer.StatusCode, http.StatusOK)
	return string(body)
}

var signedToken = regexp.MustCompile(`eyJ[\w-]+\.[\w-]+\.[\w-]+`)

func TestServeRunsAgainstTheSandboxBySettingsAlone(t *testing.T) {
	t.Parallel()
	data, listen := t.TempDir(), servers.FreeAddress(t)
	start(t, nil, "sandbox", "--data", data, "--listen", "127.0.0.1:0", "--gateway", "http://"+listen, "--persons", "5")
	envFile := filepath.Join(data, "sandbox.env")
	url := start(t, []string{"STADTTOR_MICROPAYMENT_SWEEP=100h"}, "serve", "--env-file", envFile)
	rig.Equal(t, url, "http://"+listen)

	_, token := run(t, nil, "token", "--env-file", envFile, "--role", "CUSTOMER", "--customer", "10002")
	customer := rig.Endpoint{T: t, URL: url}.WithToken(strings.TrimSpace(token))
	customer.Query(`{ me { customerNumber kind } }`, nil).Is(`{"me": {"customerNumber": "10002", "kind": "NATURAL"}}`)
	customer.Succeed("approveDebitSession", rig.Vars{"debitSessionId": "dbt_demo10002open", "expectedAmount": rig.Euros("84.50")}, "")
	customer.SubscribeWS(`subscription { debitSessionUpdated(id: "dbt_demo10002open") { status } }`, nil).Until("debitSessionUpdated.status", "CHARGED")

	rig.Equal(t, get(t, url+"/healthz")+get(t, url+"/readyz"), "ok\nok\n")
	rig.Equal(t, signedToken.FindString(get(t, url+"/")), "")

	status, printed := run(t, nil, "sandbox", "--data", data, "--listen", "127.0.0.1:0")
	rig.Equal(t, status, 1)
	rig.Contains(t, printed, "another gateway is serving")
}

func TestTheDemoOpensSignedInAndIgnoresTheEnvironment(t *testing.T) {
	t.Parallel()
	url := start(t, []string{"STADTTOR_DATABASE_URL=/no/such/place.db"}, "demo", "--listen", "127.0.0.1:0")
	tokens := signedToken.FindAllString(get(t, url+"/"), -1)
	rig.Equal(t, len(tokens), 4)

	town := rig.Endpoint{T: t, URL: url}.WithToken(tokens[2]).Query(`{
		persons(first: 50) { totalCount nodes { displayName addresses { poBox } } }
		claims { nodes { status { phase } } }
		debitSessions(first: 50) { nodes { status } }
	}`, nil)
	town.Get("persons.totalCount").Is(`50`)
	rig.Contains(t, town.String(), "Müller", `"poBox":"1107"`, `"PAID"`, `"REVERSED"`)
}

func TestHealthTellsWhetherAGatewayRuns(t *testing.T) {
	t.Parallel()
	environment := []string{tokenKey, "STADTTOR_LISTEN=" + servers.FreeAddress(t), "STADTTOR_DATABASE_URL=" + filepath.Join(t.TempDir(), "health.db")}
	status, printed := run(t, environment, "health")
	rig.Equal(t, status, 1)
	rig.Contains(t, printed, "no gateway answers")

	start(t, environment, "serve")
	status, printed = run(t, environment, "health")
	rig.Equal(t, status, 0)
	rig.Equal(t, printed, "ok\n")
}

func TestADatabaseRemembersItsMode(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	start(t, nil, "sandbox", "--data", data, "--listen", "127.0.0.1:0", "--persons", "1")
	status, printed := run(t, []string{"STADTTOR_MICROPAYMENT_MODE=live"}, "serve", "--env-file", filepath.Join(data, "sandbox.env"))
	rig.Equal(t, status, 1)
	rig.Contains(t, printed, "STADTTOR_MICROPAYMENT_MODE: this database was filled in test mode")
}

func TestABadSettingStopsStartUpWithItsNameAndWhatToDo(t *testing.T) {
	t.Parallel()
	for want, environment := range map[string][]string{
		"STADTTOR_TOKEN_KEY":                                        {"STADTTOR_TOKEN_KEY="},
		"at least 32 characters":                                    {"STADTTOR_TOKEN_KEY=hunter2"},
		"STADTTOR_WRITE_WAIT: give a positive duration":             {"STADTTOR_WRITE_WAIT=5"},
		"STADTTOR_CACHE_BYTES: give a whole number":                 {"STADTTOR_CACHE_BYTES=64MB"},
		"STADTTOR_LISTEN: give a host and a port":                   {"STADTTOR_LISTEN=8080"},
		"STADTTOR_REDIS_URL: give redis://":                         {"STADTTOR_REDIS_URL=tcp://:hunter2@127.0.0.1"},
		"STADTTOR_DATABASE_URL: give the path":                      {"STADTTOR_DATABASE_URL=mysql://root:hunter2@127.0.0.1/db"},
		"STADTTOR_ENTERVO_URL: give an address":                     {"STADTTOR_ENTERVO_URL=127.0.0.1:8443"},
		"STADTTOR_ENTERVO_USERNAME: set it":                         {"STADTTOR_ENTERVO_URL=https://127.0.0.1", "STADTTOR_ENTERVO_PASSWORD=hunter2"},
		"STADTTOR_ENTERVO_CA_FILE: read the CA file":                {"STADTTOR_ENTERVO_URL=https://127.0.0.1", "STADTTOR_ENTERVO_CA_FILE=/no/such.pem"},
		"STADTTOR_ENTERVO_PASSWORD_FILE":                            {"STADTTOR_ENTERVO_PASSWORD_FILE=/no/such/secret"},
		"STADTTOR_ENTERVO_INSECURE_SKIP_VERIFY: give true or false": {"STADTTOR_ENTERVO_INSECURE_SKIP_VERIFY=ja"},
		"STADTTOR_MICROPAYMENT_MODE: set it to test or live":        {"STADTTOR_MICROPAYMENT_URL=https://127.0.0.1"},
	} {
		base := []string{tokenKey, "STADTTOR_DATABASE_URL=" + filepath.Join(t.TempDir(), "db"), "STADTTOR_LISTEN=127.0.0.1:0"}
		status, printed := run(t, append(base, environment...), "serve")
		rig.Contains(t, printed, want)
		rig.Equal(t, status, 1)
		rig.Equal(t, strings.Contains(printed, "hunter2"), false)
	}
}

func TestABadFlagIsNamed(t *testing.T) {
	t.Parallel()
	for want, args := range map[string][]string{
		"--role: give":      {"token", "--role", "boss"},
		"--customer:":       {"token", "--role", "customer"},
		"--ttl:":            {"token", "--role", "agent", "--ttl", "0s"},
		"--listen: the dem": {"demo", "--listen", "0.0.0.0:0"},
		"--persons:":        {"demo", "--persons=-1"},
		"--data":            {"sandbox"},
		"--env-file:":       {"serve", "--env-file", "/no/such.env"},
	} {
		status, printed := run(t, []string{tokenKey}, args...)
		rig.Contains(t, printed, want)
		rig.Equal(t, status != 0, true)
	}
}

func TestASecretCanComeFromAFile(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "key")
	if err := os.WriteFile(file, []byte(strings.Repeat("k", 32)+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, printed := run(t, []string{"STADTTOR_TOKEN_KEY_FILE=" + file}, "token", "--role", "AGENT")
	rig.Equal(t, signedToken.FindString(printed)+"\n", printed)
}

func TestVersion(t *testing.T) {
	t.Parallel()
	_, printed := run(t, nil, "version")
	rig.Equal(t, printed, "stadttor development\n")
}
