//go:build linux

package bench_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stadttor/stadttor/test/rig"
)

const connections = 64

// conn speaks just enough HTTP/1.1. net/http's client would be slower than the servers.
type conn struct {
	net.Conn
	answers         *bufio.Reader
	request, answer []byte
	sinceWrite      int
}

func dial(b *testing.B, address string) *conn {
	c, err := net.Dial("tcp", address)
	rig.Must(b, err)
	b.Cleanup(func() { _ = c.Close() })
	return &conn{Conn: c, answers: bufio.NewReaderSize(c, 8<<10)}
}

func (c *conn) send(token, accept string, body []byte) error {
	c.request = fmt.Appendf(c.request[:0], "POST /graphql HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer %s\r\nAccept: %s\r\n"+
		"Content-Type: application/json\r\nContent-Length: %d\r\n\r\n%s", token, accept, len(body), body)
	_, err := c.Write(c.request)
	return err
}

// post returns an answer that lasts until the next.
func (c *conn) post(token string, body []byte) ([]byte, error) {
	if err := c.send(token, "application/json", body); err != nil {
		return nil, err
	}
	const lengthHeader = "content-length: "
	for length := 0; ; {
		line, err := c.answers.ReadSlice('\n')
		switch line = bytes.TrimSpace(line); {
		case err != nil:
			return nil, err
		case len(line) == 0:
			c.answer = slices.Grow(c.answer[:0], length)[:length]
			_, err := io.ReadFull(c.answers, c.answer)
			return bytes.TrimSpace(c.answer), err
		case len(line) > len(lengthHeader) && bytes.EqualFold(line[:len(lengthHeader)], []byte(lengthHeader)):
			length, _ = strconv.Atoi(string(line[len(lengthHeader):]))
		}
	}
}

// step is what a connection does for a customer. No other connection has that customer.
type step func(c *conn, who *customer) error

func (t *town) read(c *conn, who *customer) error {
	answer, err := c.post(who.Token, t.mine)
	if err == nil && !bytes.Equal(answer, who.Answer) {
		err = fmt.Errorf("customer %s got\n%s\nand not\n%s", who.Number, answer, who.Answer)
	}
	return err
}

// load returns the steps a second that the servers manage together, and their number. Each connection
// goes through its share of the customers: once, or again and again for a length of time above 0.
func (t *town) load(do step, customers []*customer, length time.Duration, to ...server) (rate float64, count int64) {
	var steps atomic.Int64
	var workers sync.WaitGroup
	conns := make([]*conn, connections)
	for i := range conns {
		conns[i] = dial(t.b, to[i%len(to)].address)
	}
	start := time.Now()
	for first, c := range conns {
		workers.Go(func() {
			defer c.Close()
			for i := first; i < len(customers) && (length == 0 || time.Since(start) < length); steps.Add(1) {
				if err := do(c, customers[i]); err != nil {
					t.b.Errorf("%s: %v", to[0].name, err)
					return
				}
				if i += connections; i >= len(customers) && length > 0 {
					i = first
				}
			}
		})
	}
	if workers.Wait(); t.b.Failed() {
		t.b.FailNow()
	}
	return float64(steps.Load()) / time.Since(start).Seconds(), steps.Load()
}

func quantile(values []float64, q float64) float64 {
	return slices.Sorted(slices.Values(values))[int(q*float64(len(values)-1))]
}

func millisecondsOf(b *testing.B, work func() error) float64 {
	start := time.Now()
	rig.Must(b, work())
	return time.Since(start).Seconds() * 1000
}

// report goes round b.Log, which keeps only ten lines.
func report(format string, args ...any) { fmt.Printf(format+"\n", args...) }
