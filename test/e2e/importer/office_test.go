//go:build unix

// Package importer_test runs the import command beside a gateway, and reads the result from the graph.
package importer_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/cli"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

type vars = rig.Vars

func TestMain(m *testing.M) { servers.Main(m) }

var (
	ibanA = value.NewIBAN("DE", "888888880000000001")
	ibanB = value.NewIBAN("DE", "888888880000000002")
)

// office is a gateway with the sandbox's three customers, and an operator.
type office struct {
	*rig.Rig
	t *testing.T
}

func start(t *testing.T) *office {
	t.Parallel()
	return &office{rig.Start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}}), t}
}

func lines(all ...string) string { return strings.Join(all, "\n") + "\n" }

func asOf(at time.Time) string { return "--as-of=" + at.Format(time.RFC3339Nano) }

// command returns the exit status, and all that was printed.
func (o *office) command(args ...string) (int, string) {
	var printed strings.Builder
	var environment []string
	for name, setting := range o.Settings {
		environment = append(environment, name+"="+setting)
	}
	status := cli.Run(o.t.Context(), append([]string{"import"}, args...), cli.Process{Environment: environment, Stdout: &printed, Stderr: &printed})
	return status, printed.String()
}

// run imports a file that was copied just now.
func (o *office) run(kind, content string, flags ...string) (int, string) {
	path := filepath.Join(o.t.TempDir(), "export")
	rig.Must(o.t, os.WriteFile(path, []byte(content), 0o600))
	rig.Must(o.t, os.Chtimes(path, time.Now(), time.Now())) // The file system's own clock is coarser.
	status, printed := o.command(append([]string{kind, path}, flags...)...)
	return status, strings.ReplaceAll(printed, path+": ", "")
}

// imports expects success, and a part of what is printed.
func (o *office) imports(kind, content, want string, flags ...string) {
	o.t.Helper()
	status, printed := o.run(kind, content, flags...)
	if status != 0 || !strings.Contains(printed, want) {
		o.t.Fatalf("status %d, and %q is wanted in:\n%s", status, want, printed)
	}
}

// refuses expects a failure that prints all the parts.
func (o *office) refuses(kind, content string, parts ...string) {
	o.t.Helper()
	status, printed := o.run(kind, content)
	rig.Contains(o.t, printed, parts...)
	rig.Equal(o.t, status, 1)
}

func (o *office) template(kind string) string {
	_, printed := o.command(kind, "--template")
	return printed
}

// person reads a customer once the gateway has seen all that has been imported.
func (o *office) person(number, selection string) rig.JSON {
	o.t.Helper()
	rig.Must(o.t, o.App.Log.CatchUp(o.t.Context()))
	return o.Agent().Query(`query($n: String) { person(customerNumber: $n) { `+selection+` } }`, vars{"n": number}).Get("person")
}

func (o *office) idOf(number string) string { return o.person(number, "id").Get("id").String() }
