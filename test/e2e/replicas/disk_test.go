//go:build linux

package replicas_test

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// fullDisk makes a gateway's database refuse writes. It returns the program
// as it runs on such a disk, and a function that makes room again.
type fullDisk func(t *testing.T, gateway process, url string) (program servers.Binary, makeRoom func())

// limitFiles lets no file of the process be written past its first 16 KB, which leaves room for the log.
func limitFiles(t *testing.T, gateway process, _ string) (servers.Binary, func()) {
	limit := func(size uint64) {
		rig.Must(t, unix.Prlimit(gateway.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}, nil))
	}
	limit(16 << 10)
	script := filepath.Join(t.TempDir(), "limited")
	rig.Must(t, os.WriteFile(script, []byte("#!/bin/sh\nulimit -f 64\nexec '"+string(servers.Stadttor(t))+"' \"$@\"\n"), 0o700))
	return servers.Binary(script), func() { limit(unix.RLIM_INFINITY) }
}

// turnReadOnly is what hosted PostgreSQL does when its disk is full. Its sessions stay open when there is room again.
func turnReadOnly(t *testing.T, _ process, url string) (servers.Binary, func()) {
	servers.ConfigurePostgres(t, url, "SET default_transaction_read_only = on")
	return servers.Stadttor(t), func() {
		s := connect(t, url)
		s.exec(`SET default_transaction_read_only = off`)
		s.exec(`DO $$ BEGIN EXECUTE format('ALTER DATABASE %I RESET ALL', current_database()); END $$`)
	}
}

func TestAFullDiskShowsAndLosesNoVendorsAnswer(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		database func(testing.TB) string
		fill     fullDisk
	}{"SQLite": {sqlite, limitFiles}, "PostgreSQL": {servers.Postgres, turnReadOnly}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			url, metrics := c.database(t), servers.FreeAddress(t)
			r := rig.Prepare(t, rig.Options{Database: url, Settings: map[string]string{"WRITE_WAIT": "1ms", "METRICS_LISTEN": metrics}})
			gateway := serve(t, r.Settings)
			shows := func(ready string, up int) {
				servers.Until(t, "/readyz and the metric say "+ready, func() bool {
					return strings.Contains(fetch(t, gateway.URL()+"/readyz"), ready) &&
						strings.Contains(fetch(t, "http://"+metrics+"/metrics"), "\nstadttor_database_up "+strconv.Itoa(up))
				})
			}
			applied, release := holdNewPerson(r)
			write := gateway.agent.Mutate("createPerson", newPerson("Randvoll"), "")
			await(t, applied)

			program, makeRoom := c.fill(t, gateway, url)
			close(release)
			shows("takes no writes", 0)
			servers.Until(t, "the gateway keeps the answer", func() bool { return strings.Contains(gateway.Logs(), "until the database is back") })
			printed, err := program.Run(t.Context(), r.Settings, "check")
			rig.Contains(t, printed, "FAILED - it takes no writes")
			rig.Equal(t, err != nil, true)

			makeRoom()
			shows("ok", 1)
			gateway.agent.Await(write, "SUCCEEDED")
			rig.Equal(t, timesCreated(r, "Randvoll"), 1)
		})
	}
}

func fetch(t *testing.T, url string) string {
	t.Helper()
	answer, err := http.Get(url)
	rig.Must(t, err)
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	rig.Must(t, err)
	return string(body)
}
