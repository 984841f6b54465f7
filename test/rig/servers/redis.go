//go:build unix

package servers

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/redis/go-redis/v9"
)

// Redis is a server of one test's own.
type Redis struct {
	Address string
	// Client is for looking into it.
	Client *redis.Client

	t       testing.TB
	args    []string
	process *exec.Cmd
}

// StartRedis starts a server with further lines of configuration. The line
// "sentinel monitor ..." makes it a Sentinel.
func StartRedis(t testing.TB, configuration ...string) *Redis {
	t.Helper()
	program := find(t, "redis-server", "")
	r := &Redis{Address: FreeAddress(t), t: t}
	host, port, _ := net.SplitHostPort(r.Address)
	directory := t.TempDir()
	file := filepath.Join(directory, "redis.conf")
	text := strings.Join(append([]string{"bind " + host, "port " + port, `save ""`, `dir "` + directory + `"`, "protected-mode no"}, configuration...), "\n")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	if r.args = []string{program, file}; strings.Contains(text, "sentinel monitor") {
		r.args = append(r.args, "--sentinel")
	}
	r.Client = redis.NewClient(&redis.Options{Addr: r.Address, MaxRetries: -1, DialerRetries: 1})
	t.Cleanup(func() {
		_ = r.Client.Close()
		r.Stop()
	})
	r.Start()
	return r
}

// URL is the value for STADTTOR_REDIS_URL.
func (r *Redis) URL() string { return "redis://" + r.Address }

// Start starts a stopped server again, empty.
func (r *Redis) Start() {
	r.t.Helper()
	r.process = exec.Command(r.args[0], r.args[1:]...)
	endWithTests(r.process)
	if err := r.process.Start(); err != nil {
		r.t.Fatal(err)
	}
	Until(r.t, "Redis answers", func() bool {
		conn, err := net.Dial("tcp", r.Address)
		return err == nil && conn.Close() == nil
	})
}

// Stop kills the server.
func (r *Redis) Stop() {
	if r.process != nil {
		_ = r.process.Process.Kill()
		_ = r.process.Wait()
		r.process = nil
	}
}

// Hang makes the server take connections and never answer, until Resume.
func (r *Redis) Hang() { r.signal(syscall.SIGSTOP) }

// Resume ends Hang.
func (r *Redis) Resume() { r.signal(syscall.SIGCONT) }

func (r *Redis) signal(signal os.Signal) {
	if err := r.process.Process.Signal(signal); err != nil {
		r.t.Fatal(err)
	}
}

// Entries returns all keys with their values.
func (r *Redis) Entries() map[string]string {
	r.t.Helper()
	keys, err := r.Client.Keys(r.t.Context(), "*").Result()
	if err != nil {
		r.t.Fatal(err)
	}
	entries := map[string]string{}
	for _, key := range keys {
		entries[key] = r.Client.Get(r.t.Context(), key).Val()
	}
	return entries
}
