//go:build linux

package bench_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/stadttor/stadttor/test/rig"
)

const (
	subscribersEach = 10
	watch           = `subscription { events(kinds: [CONTRACT_UPDATED], after: %q) { at } }`
)

// transport opens a subscription on a connection of its own, and returns how to get its next message.
type transport func(b *testing.B, address, token string, request []byte) (next func() ([]byte, error))

func overSSE(b *testing.B, address, token string, request []byte) func() ([]byte, error) {
	c := dial(b, address)
	rig.Must(b, c.send(token, "text/event-stream", request))
	response, err := http.ReadResponse(c.answers, nil) //nolint:bodyclose // It ends with the connection.
	if rig.Must(b, err); response.StatusCode != http.StatusOK {
		b.Fatal(response.Status)
	}
	return func() ([]byte, error) { return c.answers.ReadBytes('\n') }
}

func overWebSocket(b *testing.B, address, token string, request []byte) func() ([]byte, error) {
	ctx := b.Context()
	socket, _, err := websocket.Dial(ctx, "ws://"+address+"/graphql", &websocket.DialOptions{Subprotocols: []string{"graphql-transport-ws"}}) //nolint:bodyclose // The library does.
	rig.Must(b, err)
	rig.Must(b, socket.Write(ctx, websocket.MessageText, fmt.Appendf(nil, `{"type":"connection_init","payload":{"Authorization":"Bearer %s"}}`, token)))
	_, _, err = socket.Read(ctx)
	rig.Must(b, err)
	rig.Must(b, socket.Write(ctx, websocket.MessageText, fmt.Appendf(nil, `{"type":"subscribe","id":"1","payload":%s}`, request)))
	return func() ([]byte, error) {
		_, message, err := socket.Read(ctx)
		if err == nil && bytes.Contains(message, []byte(`"ping"`)) {
			err = socket.Write(ctx, websocket.MessageText, []byte(`{"type":"pong"}`))
		}
		return message, err
	}
}

func BenchmarkSubscriptions(b *testing.B) {
	b.Run("WebSocket", func(b *testing.B) { subscribeAll(b, overWebSocket) })
	b.Run("SSE", func(b *testing.B) { subscribeAll(b, overSSE) })
}

func subscribeAll(b *testing.B, subscribe transport) {
	t := newTown(b, rig.Options{}, 0)
	gateway := t.gateway("Stadttor", nil)
	c := dial(b, gateway.address)
	var now struct{ Data struct{ EventCursor string } }
	answer, err := c.post(t.customers[0].Token, bodyOf(`{ eventCursor }`))
	rig.Must(b, err)
	rig.Must(b, json.Unmarshal(answer, &now))

	delays := make(chan float64, customerCount*subscribersEach)
	before := gateway.memory(b, "VmRSS")
	for _, who := range t.customers {
		for range subscribersEach {
			next := subscribe(b, gateway.address, who.Token, bodyOf(fmt.Sprintf(watch, now.Data.EventCursor)))
			go receive(next, delays)
		}
	}

	each := func() float64 { return (gateway.memory(b, "VmRSS") - before) / float64(cap(delays)) }
	opened := each()

	var times []float64
	for _, who := range t.customers {
		if who.parks() {
			rig.Must(b, toggle(c, who))
			for range subscribersEach {
				times = append(times, <-delays)
			}
		}
	}
	report("%s: %.0f KB for each of %d subscriptions, %.0f KB after %d deliveries; from commit to subscriber p50 %.1f ms, p99 %.1f ms", b.Name(),
		opened, cap(delays), each(), len(times), quantile(times, 0.5), quantile(times, 0.99))
}

// receive reports, in milliseconds, how long after its transaction began each event arrives.
func receive(next func() ([]byte, error), delays chan<- float64) {
	for message, err := next(); err == nil; message, err = next() {
		if _, rest, ok := bytes.Cut(message, []byte(`"at":"`)); ok {
			stamp, _, _ := bytes.Cut(rest, []byte(`"`))
			at, _ := time.Parse(time.RFC3339Nano, string(stamp))
			delays <- time.Since(at).Seconds() * 1000
		}
	}
}
