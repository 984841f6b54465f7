//go:build linux

package bench_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// server is a process under test.
type server struct {
	name, address string
	pid           int
}

func (t *town) coldGateway(name string, more map[string]string) server {
	settings := maps.Clone(t.Settings)
	settings["GOMAXPROCS"] = "1"
	// The rate limit is counted as in production, but never reached.
	settings["STADTTOR_RATE_LIMIT"] = "100000000"
	// No vendor's answer expires, and no sweep starts, during a run.
	for _, name := range []string{"ENTERVO_CACHE_TTL", "MEDIAFINANZ_CACHE_TTL", "MEDIAFINANZ_POLL", "MICROPAYMENT_SWEEP", "CREDITREFORM_POLL"} {
		settings["STADTTOR_"+name] = "1h"
	}
	for name, setting := range more {
		settings["STADTTOR_"+name] = setting
	}
	g := servers.Stadttor(t.b).Serve(t.b, settings).Ready()
	pin(t.b, g.PID(), serverCore)
	s := server{name, g.Address, g.PID()}
	s.awaitIdle(t.b)
	return s
}

// peer starts a program that takes an address and the file of answers.
func (t *town) peer(name string, program ...string) server {
	answers, address := filepath.Join(t.b.TempDir(), "answers.json"), servers.FreeAddress(t.b)
	file, err := os.Create(answers)
	rig.Must(t.b, err)
	encoder := json.NewEncoder(file)
	encoder.SetEscapeHTML(false)
	rig.Must(t.b, encoder.Encode(slices.Concat(t.customers, t.newcomers)))
	rig.Must(t.b, file.Close())

	command := exec.CommandContext(t.b.Context(), program[0], append(program[1:], address, answers)...)
	command.Env = append(os.Environ(), "NODE_ENV=production", "GOMAXPROCS=1", "TOKEN_KEY="+t.Settings["STADTTOR_TOKEN_KEY"],
		"DATA_KEY="+t.Settings["STADTTOR_DATA_KEY"], "DATABASE_URL="+t.Settings["STADTTOR_DATABASE_URL"])
	command.Stderr = os.Stderr
	rig.Must(t.b, command.Start())
	t.b.Cleanup(func() { _ = command.Wait() })
	servers.Until(t.b, name+" listens", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	pin(t.b, command.Process.Pid, serverCore)
	return server{name, address, command.Process.Pid}
}

func (t *town) nodePeer(name, kind string) server {
	return t.peer(name, "node", "peers/build/main.js", kind, "../../schema.graphqls")
}

func (t *town) barePeer() server {
	program := filepath.Join(t.b.TempDir(), "bare")
	rig.Must(t.b, exec.Command("go", "build", "-o", program, "./bare").Run())
	return t.peer("bare net/http", program)
}

// pin moves a process's threads to a core. Those that it starts later stay there.
func pin(b *testing.B, pid, core int) {
	threads, err := os.ReadDir(fmt.Sprintf("/proc/%d/task", pid))
	rig.Must(b, err)
	var only unix.CPUSet
	only.Set(core)
	for _, thread := range threads {
		id, _ := strconv.Atoi(thread.Name())
		_ = unix.SchedSetaffinity(id, &only) // The thread may have ended.
	}
}

// memory returns, in KB, VmRSS for what a server holds now, VmHWM for its peak, or RssFile for what it maps from files.
func (s server) memory(b *testing.B, measure string) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.pid))
	rig.Must(b, err)
	kilobytes, _ := strconv.ParseFloat(string(regexp.MustCompile(measure + `:\s+(\d+)`).FindSubmatch(status)[1]), 64)
	return kilobytes
}

// cpuTime is what a server has used so far, in the kernel too.
func (s server) cpuTime(b *testing.B) (total time.Duration) {
	threads, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", s.pid))
	rig.Must(b, err)
	for _, thread := range threads {
		stat, _ := os.ReadFile(thread) // The thread may have ended.
		running, _, _ := strings.Cut(string(stat), " ")
		nanoseconds, _ := strconv.ParseInt(running, 10, 64)
		total += time.Duration(nanoseconds)
	}
	return total
}

// awaitIdle waits for the background work of a new gateway, such as the ledger's first pass.
func (s server) awaitIdle(b *testing.B) {
	const interval = 500 * time.Millisecond
	for before := -interval; s.cpuTime(b)-before > interval/20; time.Sleep(interval) {
		before = s.cpuTime(b)
	}
}
