//go:build unix

package servers

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// Binary is the path of a stadttor program.
type Binary string

var built struct {
	once      sync.Once
	directory string
	binary    Binary
	err       error
}

// Main is the TestMain of packages that call Stadttor. It removes the program afterwards.
func Main(m *testing.M) {
	status := m.Run()
	_ = os.RemoveAll(built.directory)
	os.Exit(status)
}

// Stadttor returns the program, which it builds once for all tests.
func Stadttor(t testing.TB) Binary {
	t.Helper()
	built.once.Do(func() {
		if built.directory, built.err = os.MkdirTemp("", "stadttor-binary-"); built.err == nil {
			built.binary, built.err = Build(built.directory)
		}
	})
	if built.err != nil {
		t.Fatal(built.err)
	}
	return built.binary
}

// Build builds the program in a directory, with further flags for go build.
func Build(directory string, flags ...string) (Binary, error) {
	path := filepath.Join(directory, "stadttor")
	args := append([]string{"build", "-buildvcs=false", "-ldflags=-s -w", "-o", path}, flags...)
	build := exec.Command("go", append(args, "github.com/stadttor/stadttor/cmd/stadttor")...)
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build the gateway: %w\n%s", err, output)
	}
	return Binary(path), nil
}

// command gives the program the settings as its whole environment.
func (b Binary) command(ctx context.Context, settings map[string]string, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, string(b), args...)
	command.Env = []string{}
	for name, setting := range settings {
		command.Env = append(command.Env, name+"="+setting)
	}
	endWithTests(command)
	return command
}

// Run runs a command to its end, and returns all that it printed.
func (b Binary) Run(ctx context.Context, settings map[string]string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, Patience)
	defer cancel()
	output, err := b.command(ctx, settings, args...).CombinedOutput()
	return string(output), err
}

// Gateway is `stadttor serve` as a process of its own. It keeps its address and
// its log through restarts.
type Gateway struct {
	Address string

	t        testing.TB
	binary   Binary
	settings map[string]string
	log      *os.File
	process  *os.Process
	ended    chan struct{}
	err      error // set before ended is closed
}

// Serve starts a gateway that ends with the test. It does not wait for it.
func (b Binary) Serve(t testing.TB, settings map[string]string) *Gateway {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "gateway.log"))
	if err != nil {
		t.Fatal(err)
	}
	g := &Gateway{Address: FreeAddress(t), t: t, binary: b, settings: settings, log: log}
	g.Start()
	t.Cleanup(func() {
		if g.Kill(); t.Failed() {
			logs := g.Logs()
			t.Logf("the end of the log of %s:\n%s", g.Address, logs[max(0, len(logs)-4000):])
		}
		_ = log.Close()
	})
	return g
}

// URL is where it serves.
func (g *Gateway) URL() string { return "http://" + g.Address }

// Start starts a gateway again that has ended. It does not wait for it.
func (g *Gateway) Start() {
	g.t.Helper()
	command := g.binary.command(context.Background(), g.settings, "serve")
	command.Env = append(command.Env, "STADTTOR_LISTEN="+g.Address)
	command.Stdout, command.Stderr = g.log, g.log
	if err := command.Start(); err != nil {
		g.t.Fatal(err)
	}
	ended := make(chan struct{})
	g.process, g.ended = command.Process, ended
	go func() {
		g.err = command.Wait()
		close(ended)
	}()
}

// Ready waits until the gateway serves, and fails the test if it ends instead.
func (g *Gateway) Ready() *Gateway {
	g.t.Helper()
	probe := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: Patience}
	Until(g.t, "the gateway is ready", func() bool {
		if g.hasEnded() {
			g.t.Fatalf("the gateway has ended: %v", g.err)
		}
		answer, err := probe.Get(g.URL() + "/readyz")
		return err == nil && answer.Body.Close() == nil && answer.StatusCode == http.StatusOK
	})
	return g
}

// PID is the number of its present process.
func (g *Gateway) PID() int { return g.process.Pid }

// Signal sends a signal, unless the gateway has ended.
func (g *Gateway) Signal(signal os.Signal) { _ = g.process.Signal(signal) }

// Kill sends SIGKILL and waits.
func (g *Gateway) Kill() {
	g.Signal(os.Kill)
	<-g.ended
}

// Wait waits until the gateway has ended, and returns nil if it exited with 0.
func (g *Gateway) Wait() error {
	g.t.Helper()
	Until(g.t, "the gateway ends", g.hasEnded)
	return g.err
}

func (g *Gateway) hasEnded() bool {
	select {
	case <-g.ended:
		return true
	default:
		return false
	}
}

// Logs returns all that the gateway has printed.
func (g *Gateway) Logs() string {
	g.t.Helper()
	logs, err := os.ReadFile(g.log.Name())
	if err != nil {
		g.t.Fatal(err)
	}
	return string(logs)
}
