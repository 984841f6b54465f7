//go:build linux

package scale_test

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func BenchmarkAMillionOperations(b *testing.B) {
	for name, url := range map[string]string{"SQLite": filepath.Join(b.TempDir(), "stadttor.db"), "PostgreSQL": servers.Postgres(b)} {
		b.Run(name, func(b *testing.B) {
			address, count := servers.FreeAddress(b), scaled(1_000_000)
			r := rig.Start(b, rig.Options{Database: url, Settings: map[string]string{"METRICS_LISTEN": address}})
			r.Agent().Succeed("setParkingConsumerBlocked", rig.Vars{"consumerId": "pco_pkc_demo10001.1", "blocked": true}, "")
			for from := 0; from < count; from += 100_000 {
				rig.Must(b, r.App.DB.UpdateUnlocked(b.Context(), func(tx *db.Tx) error { return repeatOperation(tx, from, min(100_000, count-from)) }))
			}
			if r.App.DB.Shared() { // As autovacuum would have by now.
				rig.Must(b, r.App.DB.UpdateUnlocked(b.Context(), func(tx *db.Tx) error { return tx.Exec(`ANALYZE operations`) }))
			}
			c := &cluster{b: b}
			vendors := repeatFor(b, time.Second, c.query(r.Analyst(), `{ vendors { queuedWrites oldestQueuedAt writesInReview } }`))
			metrics := repeatFor(b, time.Second, func() error {
				answer, err := http.Get("http://" + address + "/metrics")
				if err != nil {
					return err
				}
				defer answer.Body.Close()
				_, err = io.Copy(io.Discard, answer.Body)
				return err
			})
			report("%s with %d operations: vendors %.1f ms, /metrics %.1f ms", name, count, vendors.ms(0.5), metrics.ms(0.5))
		})
	}
}

// repeatOperation stores copies of the first operation.
func repeatOperation(tx *db.Tx, from, count int) error {
	first, err := tx.Dump("operations", db.Eq("sequence", 1))
	if err != nil {
		return err
	}
	columns := strings.Join(slices.DeleteFunc(slices.Sorted(maps.Keys(first[0])), func(column string) bool {
		return column == "id" || column == "sequence" || column == "idempotency_key" || column == "input" || column == "output"
	}), ", ")
	return tx.Exec(fmt.Sprintf(`WITH RECURSIVE numbers (n) AS (SELECT %d UNION ALL SELECT n + 1 FROM numbers WHERE n < %d)
		INSERT INTO operations (id, sequence, input, output, %s) SELECT 'op_' || n, n, 'null', 'null', %[3]s FROM numbers, operations WHERE sequence = 1`,
		1000+from, 999+from+count, columns))
}
