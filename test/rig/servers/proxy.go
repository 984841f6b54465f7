//go:build unix

package servers

import (
	"bytes"
	"net"
	"net/url"
	"sync/atomic"
	"testing"
	"time"
)

// commitTag is how PostgreSQL reports a commit.
var commitTag = []byte("C\x00\x00\x00\x0bCOMMIT\x00")

// Proxy stands for the network between a gateway and PostgreSQL.
type Proxy struct {
	// URL leads to the database through the proxy.
	URL string

	delay, roundTrips, commits atomic.Int64
}

// Delay starts a proxy that makes each round trip to a database take that much longer.
func Delay(t testing.TB, database string, delay time.Duration) *Proxy {
	t.Helper()
	listener, err := Listen()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	p, server := new(Proxy), ""
	p.URL, server = rerouted(t, database, listener.Addr().String())
	p.SetDelay(delay)
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go p.connect(client, server)
		}
	}()
	return p
}

// rerouted returns a database's URL with another address, and the address that it had.
func rerouted(t testing.TB, database, address string) (changed, original string) {
	parsed, err := url.Parse(database)
	if err != nil {
		t.Fatal(err)
	}
	original, parsed.Host = parsed.Host, address
	return parsed.String(), original
}

// SetDelay changes the delay, also on open connections.
func (p *Proxy) SetDelay(delay time.Duration) { p.delay.Store(int64(delay)) }

// RoundTrips counts how often a client has sent something after the server had answered.
func (p *Proxy) RoundTrips() int64 { return p.roundTrips.Load() }

// Commits counts the transactions that have committed.
func (p *Proxy) Commits() int64 { return p.commits.Load() }

func (p *Proxy) connect(client net.Conn, address string) {
	defer client.Close()
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	defer server.Close()
	var asking atomic.Bool
	go func() {
		defer client.Close()
		forward(server, client, func(answer []byte) {
			asking.Store(false)
			p.commits.Add(int64(bytes.Count(answer, commitTag)))
		})
	}()
	forward(client, server, func([]byte) {
		if !asking.Swap(true) {
			p.roundTrips.Add(1)
			time.Sleep(time.Duration(p.delay.Load()))
		}
	})
}

func forward(from, to net.Conn, before func([]byte)) {
	for buffer := make([]byte, 64<<10); ; {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		before(buffer[:n])
		if _, err := to.Write(buffer[:n]); err != nil {
			return
		}
	}
}
