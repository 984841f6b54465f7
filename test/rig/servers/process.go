//go:build unix

// Package servers starts the real PostgreSQL and Redis that tests need, on free
// loopback ports. Where one is not installed the test is skipped, or fails if CI is set.
package servers

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// Patience bounds every wait in the tests. Reaching it is a failure, never a result.
const Patience = 60 * time.Second

// find returns a program on PATH, or else the last that matches a pattern.
func find(t testing.TB, name, pattern string) string {
	t.Helper()
	if matches, _ := filepath.Glob(pattern); len(matches) > 0 {
		return matches[len(matches)-1]
	}
	path, err := exec.LookPath(name)
	if err == nil {
		return path
	}
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed, and CI must not skip", name)
	}
	t.Skipf("%s is not installed", name)
	return ""
}

// Listen returns a listener whose address stays free after it is closed, so that
// a server can be stopped and started again: where the system allows it, on a
// loopback address of its own.
func Listen() (net.Listener, error) {
	own := fmt.Sprintf("127.%d.%d.%d:0", 1+rand.IntN(250), rand.IntN(250), 1+rand.IntN(250))
	if listener, err := net.Listen("tcp", own); err == nil {
		return listener, nil
	}
	return net.Listen("tcp", "127.0.0.1:0")
}

// FreeAddress returns an address for another process to listen on.
func FreeAddress(t testing.TB) string {
	t.Helper()
	listener, err := Listen()
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

// Until polls for a condition that nothing signals.
func Until(t testing.TB, what string, holds func() bool) {
	t.Helper()
	poll := time.NewTicker(20 * time.Millisecond)
	defer poll.Stop()
	for timeUp := time.After(Patience); !holds(); {
		select {
		case <-poll.C:
		case <-timeUp:
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
