//go:build linux

package scale_test

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
)

// cpuTimes is what the processes have used so far. load is the clients, the simulators and the proxy.
type cpuTimes struct{ gateways, postgres, load time.Duration }

func (c *cluster) cpuTimes() (used cpuTimes) {
	for _, gateway := range c.gateways {
		used.gateways += cpuTimeOf(gateway.PID())
	}
	database, err := db.Open(c.b.Context(), c.proxy.URL, time.Now)
	rig.Must(c.b, err)
	defer database.Close()
	backends, err := db.Values[int](database.Read(c.b.Context()), `SELECT pid FROM pg_stat_activity WHERE datname = current_database() OR datname IS NULL`)
	rig.Must(c.b, err)
	for _, pid := range backends {
		used.postgres += cpuTimeOf(pid)
	}
	used.load = cpuTimeOf(os.Getpid())
	return used
}

// since describes the CPU time of one of so many requests.
func (used cpuTimes) since(before cpuTimes, requests int) string {
	each := func(total time.Duration) float64 { return total.Seconds() * 1000 / float64(requests) }
	return fmt.Sprintf("CPU ms each: gateways %.1f, PostgreSQL %.1f, load %.1f",
		each(used.gateways-before.gateways), each(used.postgres-before.postgres), each(used.load-before.load))
}

// cpuTimeOf is 0 for a process that has ended.
func cpuTimeOf(pid int) (total time.Duration) {
	const tick, userTime, systemTime = 10 * time.Millisecond, 11, 12
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return 0
	}
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
	for _, field := range []int{userTime, systemTime} {
		ticks, _ := strconv.Atoi(fields[field])
		total += time.Duration(ticks) * tick
	}
	return total
}
