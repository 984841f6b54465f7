//go:build unix

package servers

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// pgBouncerConfig sets only where things are. All else is PgBouncer's default.
const pgBouncerConfig = `[databases]
* = host=%s port=%s
[pgbouncer]
listen_addr = %s
listen_port = %s
unix_socket_dir =
auth_type = trust
auth_file = users.txt
`

// PgBouncer starts one in front of a database, and returns the URL that leads through it.
func PgBouncer(t testing.TB, database string) string {
	t.Helper()
	program, address := find(t, "pgbouncer", "/usr/sbin/pgbouncer"), FreeAddress(t)
	pooled, server := rerouted(t, database, address)
	serverHost, serverPort, _ := net.SplitHostPort(server)
	host, port, _ := net.SplitHostPort(address)
	// Another user cannot enter t.TempDir.
	directory, err := os.MkdirTemp("", "stadttor-pgbouncer-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(directory) })
	for name, text := range map[string]string{"pgbouncer.ini": fmt.Sprintf(pgBouncerConfig, serverHost, serverPort, host, port), "users.txt": `"stadttor" ""` + "\n"} {
		if err := os.WriteFile(filepath.Join(directory, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.Command(program, "pgbouncer.ini")
	if command.Dir = directory; os.Geteuid() == 0 {
		runAsNobody(t, command)
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = command.Process.Kill()
		_ = command.Wait()
	})
	Until(t, "PgBouncer answers", func() bool { return execute(strings.TrimSuffix(pooled, "?sslmode=disable"), "SELECT 1") == nil })
	return pooled
}
