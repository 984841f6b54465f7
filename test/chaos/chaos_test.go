//go:build unix

// Package chaos_test is the fault test: real gateway processes take mixed writes
// while they, Redis and the vendors fail, and the simulators' ledgers judge.
//
// The seed fixes the writes, the order of the outages and each vendor's series
// of faults. Which call meets which fault is up to the scheduler.
package chaos_test

import (
	"flag"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stadttor/stadttor/test/rig/servers"
)

var (
	long     = flag.Bool("long", false, "send 2,000 writes")
	sabotage = flag.Bool("sabotage", false, "require the test to fail on gateways that lack a safeguard")
	delay    = flag.Duration("delay", time.Millisecond, "the round trip to PostgreSQL")
	seed     = flag.Uint64("seed", 1, "the seed of the writes and the faults")
)

func TestMain(m *testing.M) { servers.Main(m) }

func TestNoWriteIsLostOrDoubled(t *testing.T) {
	switch {
	case *sabotage:
		t.Skip("-sabotage runs the other test")
	case *long:
		requireSound(t, scenario{database: postgres(t), replicas: 2, writes: 2000, outages: 48})
	case os.Getenv("TEST_DATABASE") == "postgres":
		t.Skip("the run without TEST_DATABASE covers both databases")
	default:
		t.Run("PostgreSQL", func(t *testing.T) {
			t.Parallel()
			requireSound(t, scenario{database: postgres(t), replicas: 2, writes: 180, outages: 6})
		})
		t.Run("SQLite", func(t *testing.T) {
			t.Parallel()
			requireSound(t, scenario{database: filepath.Join(t.TempDir(), "stadttor.db"), replicas: 1, writes: 180, outages: 6})
		})
	}
}

func postgres(t *testing.T) string { return servers.Delay(t, servers.Postgres(t), *delay).URL }

func requireSound(t *testing.T, s scenario) {
	for _, f := range s.play(t, servers.Stadttor(t)) {
		t.Error(f)
	}
}
