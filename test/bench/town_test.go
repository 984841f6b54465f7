//go:build linux

// Package bench_test measures the gateway beside its peers; `make bench` runs it.
// Servers get the first core, the load and the simulators the second.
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
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const (
	customerCount = 1000
	serverCore    = 0
	loadCore      = 1
)

func TestMain(m *testing.M) { servers.Main(m) }

// customer is one of the callers, with the answer that they must get.
type customer struct {
	Number, Token string
	Answer        json.RawMessage
}

// town is the simulators, a seeded database and the callers, who are spread over all its persons.
type town struct {
	*rig.Rig
	b         *testing.B
	customers []*customer
	mine      []byte
}

func newTown(b *testing.B, options rig.Options) *town {
	servers.Stadttor(b) // Built on both cores.
	pin(b, os.Getpid(), loadCore)
	t := &town{Rig: rig.Prepare(b, options), b: b}
	query, err := os.ReadFile("../e2e/speed/mine.graphql")
	rig.Must(b, err)
	t.mine = bodyOf(string(query))
	// What a customer has repeats every twelve, so this stride gives each town the same mix.
	stride := options.Persons/customerCount/12*12 + 1
	for i := range customerCount {
		number := strconv.Itoa(sandbox.FirstCustomer + i*stride)
		token, err := auth.LocalKey(t.Settings["STADTTOR_TOKEN_KEY"]).Sign(auth.Caller{Role: auth.Customer, CustomerNumber: number, Expires: time.Now().Add(time.Hour)})
		rig.Must(b, err)
		t.customers = append(t.customers, &customer{Number: number, Token: token})
	}
	return t
}

func bodyOf(query string) []byte { return []byte(`{"query":` + strconv.Quote(query) + `}`) }

func (t *town) vendorCalls() (count int) {
	for _, vendor := range sandbox.Vendors {
		count += t.Control(vendor).Count("")
	}
	return count
}

// server is a process under test.
type server struct {
	name, address string
	pid           int
}

// gateway starts a replica, and learns the customers' answers from the town's first.
func (t *town) gateway(name string, more map[string]string) server {
	s := t.coldGateway(name, more)
	c := dial(t.b, s.address)
	for _, who := range t.customers {
		answer, err := c.post(who.Token, t.mine)
		if rig.Must(t.b, err); !strings.HasPrefix(string(answer), `{"data":{"me":{"id":"per_demo`+who.Number) {
			t.b.Fatalf("%s got %s", who.Number, answer)
		}
		if who.Answer == nil {
			who.Answer = append(who.Answer, answer...)
		}
	}
	return s
}

func (t *town) coldGateway(name string, more map[string]string) server {
	settings := maps.Clone(t.Settings)
	settings["GOMAXPROCS"] = "1"
	// The rate limit is counted as in production, but never reached.
	settings["STADTTOR_RATE_LIMIT"] = "100000000"
	settings["STADTTOR_ENTERVO_CACHE_TTL"] = "1h"
	for name, setting := range more {
		settings["STADTTOR_"+name] = setting
	}
	g := servers.Stadttor(t.b).Serve(t.b, settings).Ready()
	pin(t.b, g.PID(), serverCore)
	return server{name, g.Address, g.PID()}
}

// peer starts a program that takes an address and the file of answers.
func (t *town) peer(name string, program ...string) server {
	answers, address := filepath.Join(t.b.TempDir(), "answers.json"), servers.FreeAddress(t.b)
	file, err := os.Create(answers)
	rig.Must(t.b, err)
	encoder := json.NewEncoder(file)
	encoder.SetEscapeHTML(false)
	rig.Must(t.b, encoder.Encode(t.customers))
	rig.Must(t.b, file.Close())

	command := exec.CommandContext(t.b.Context(), program[0], append(program[1:], address, answers)...)
	command.Env = append(os.Environ(), "NODE_ENV=production", "GOMAXPROCS=1", "TOKEN_KEY="+t.Settings["STADTTOR_TOKEN_KEY"])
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
	return t.peer(name, "node", "peers/build/peer.js", kind, "../../schema.graphqls")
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
