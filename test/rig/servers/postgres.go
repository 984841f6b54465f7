//go:build unix

package servers

import (
	"context"
	"crypto/rand"
	"io"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

// Durable makes PostgreSQL wait for the disk, as in production. Set it before the first database is made.
var Durable bool

// postgres is the one server of a test binary.
var postgres struct {
	sync.Mutex
	address string
	// lifeline is never closed: the server ends when this process does.
	lifeline io.WriteCloser
}

// Database returns the URL of an empty database: a SQLite file, or PostgreSQL if
// TEST_DATABASE is postgres.
func Database(t testing.TB) string {
	t.Helper()
	if os.Getenv("TEST_DATABASE") == "postgres" {
		return Postgres(t)
	}
	return filepath.Join(t.TempDir(), "stadttor.db")
}

// Postgres returns the URL of an empty PostgreSQL database.
func Postgres(t testing.TB) string {
	t.Helper()
	return createDatabase(t, "template1")
}

// CopyPostgres returns the URL of a copy of a database that nobody is using.
func CopyPostgres(t testing.TB, url string) string {
	t.Helper()
	return createDatabase(t, nameIn(url))
}

// CutPostgres ends a database's connections and refuses new ones, until repair is called.
func CutPostgres(t testing.TB, url string) (repair func()) {
	t.Helper()
	ConfigurePostgres(t, url, "ALLOW_CONNECTIONS false")
	return func() { administer(t, "ALTER DATABASE "+nameIn(url)+" ALLOW_CONNECTIONS true") }
}

// ConfigurePostgres applies a clause such as "SET default_transaction_read_only = on" to a
// database, and ends its connections so that it takes effect.
func ConfigurePostgres(t testing.TB, url, clause string) {
	t.Helper()
	administer(t, "ALTER DATABASE "+nameIn(url)+" "+clause)
	administer(t, "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = '"+nameIn(url)+"'")
}

func createDatabase(t testing.TB, template string) string {
	t.Helper()
	name := "test_" + strings.ToLower(rand.Text())
	administer(t, "CREATE DATABASE "+name+" TEMPLATE "+template)
	return "postgres://stadttor@" + startPostgres(t) + "/" + name + "?sslmode=disable"
}

func nameIn(url string) string { return strings.TrimSuffix(path.Base(url), "?sslmode=disable") }

func administer(t testing.TB, statement string) {
	t.Helper()
	if err := execute("postgres://stadttor@"+startPostgres(t)+"/postgres", statement); err != nil {
		t.Fatal(err)
	}
}

func execute(url, statement string) error {
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	defer cancel()
	conn, err := pgx.Connect(ctx, url+"?sslmode=disable")
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statement)
	return err
}

const runPostgres = `
"$1/initdb" --no-sync -A trust -U stadttor -E UTF8 --locale=C -D "$2/data" || exit
"$1/postgres" -D "$2/data" -h "$3" -p "$4" -k '' -c fsync="$5" -c full_page_writes="$5" -c autovacuum="$5" -c max_connections=400 &
read -r _
kill -QUIT $!; wait; rm -rf "$2"`

func startPostgres(t testing.TB) string {
	t.Helper()
	initdb := PostgresProgram(t, "initdb")
	postgres.Lock()
	defer postgres.Unlock()
	if postgres.address != "" {
		return postgres.address
	}
	directory, err := os.MkdirTemp("", "stadttor-postgres-")
	if err != nil {
		t.Fatal(err)
	}
	address := FreeAddress(t)
	host, port, _ := net.SplitHostPort(address)
	server := exec.Command("sh", "-c", runPostgres, "sh", filepath.Dir(initdb), directory, host, port, strconv.FormatBool(Durable))
	server.Dir = directory
	if os.Geteuid() == 0 {
		runAsNobody(t, server)
	}
	if postgres.lifeline, err = server.StdinPipe(); err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	Until(t, "PostgreSQL answers", func() bool { return execute("postgres://stadttor@"+address+"/postgres", "SELECT 1") == nil })
	postgres.address = address
	return address
}

// runAsNobody is for PostgreSQL and PgBouncer, which refuse to run as root.
func runAsNobody(t testing.TB, command *exec.Cmd) {
	nobody, err := user.Lookup("nobody")
	if err != nil {
		t.Fatal(err)
	}
	uid, _ := strconv.Atoi(nobody.Uid)
	gid, _ := strconv.Atoi(nobody.Gid)
	if err := os.Chown(command.Dir, uid, gid); err != nil {
		t.Fatal(err)
	}
	command.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}}
}

// PostgresProgram returns the path of a program that comes with the server, such as pg_dump.
func PostgresProgram(t testing.TB, name string) string {
	t.Helper()
	return find(t, name, "/usr/lib/postgresql/*/bin/"+name)
}
