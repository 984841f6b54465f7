//go:build unix

package rig

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/stadttor/stadttor/test/rig/servers"
)

// ErrComplete is how a stream ends that the gateway declared finished.
var ErrComplete = errors.New("the subscription is complete")

// Stream is a subscription.
type Stream struct {
	// Close hangs up.
	Close func()

	t         testing.TB
	responses chan JSON
	err       error // set before responses is closed
}

// Subscribe subscribes by server-sent events. The subscription is in place when it returns.
func (c *Client) Subscribe(query string, variables Vars) *Stream {
	c.t.Helper()
	stream, err := c.TrySubscribe(c.t.Context(), query, variables)
	if err != nil {
		c.t.Fatal(err)
	}
	return stream
}

// TrySubscribe is Subscribe, but returns a failure to connect as an error.
func (c *Client) TrySubscribe(ctx context.Context, query string, variables Vars) (*Stream, error) {
	ctx, cancel := context.WithCancel(ctx)
	answer, err := c.post(ctx, query, variables, "text/event-stream")
	if err == nil && !strings.HasPrefix(answer.Header.Get("Content-Type"), "text/event-stream") {
		err = errors.Join(fmt.Errorf("HTTP %d is no event stream", answer.StatusCode), answer.Body.Close())
	}
	if err != nil {
		cancel()
		return nil, err
	}
	lines := bufio.NewReader(answer.Body)
	return c.pump(ctx, cancel, answer.Body, func() ([]byte, error) {
		for {
			line, err := lines.ReadString('\n')
			if err != nil {
				return nil, err
			}
			if line == "event: complete\n" {
				return nil, ErrComplete
			}
			if data, ok := strings.CutPrefix(line, "data: "); ok {
				return []byte(data), nil
			}
		}
	}), nil
}

// Dial opens a WebSocket and sends connection_init with the client's token.
func (c *Client) Dial() *websocket.Conn {
	c.t.Helper()
	header := c.Header.Clone()
	header.Del("Authorization")
	//nolint:bodyclose // The library closes it.
	conn, _, err := websocket.Dial(c.t.Context(), c.url, &websocket.DialOptions{Subprotocols: []string{"graphql-transport-ws"}, HTTPHeader: header})
	if err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(func() { _ = conn.CloseNow() })
	conn.SetReadLimit(-1)
	init := Vars{"type": "connection_init", "payload": Vars{"Authorization": c.Header.Get("Authorization")}}
	if err := wsjson.Write(c.t.Context(), conn, init); err != nil {
		c.t.Fatal(err)
	}
	return conn
}

// SubscribeWS subscribes over a WebSocket. The protocol does not say when a
// subscription is in place, so use one that sends the present state or has a cursor.
func (c *Client) SubscribeWS(query string, variables Vars) *Stream {
	c.t.Helper()
	conn := c.Dial()
	ctx, cancel := context.WithCancel(c.t.Context())
	return c.pump(ctx, cancel, io.NopCloser(nil), func() ([]byte, error) {
		for {
			var message struct {
				Type    string
				Payload any
			}
			err := wsjson.Read(ctx, conn, &message)
			switch message.Type {
			case "connection_ack":
				err = wsjson.Write(ctx, conn, Vars{"type": "subscribe", "id": "1", "payload": Vars{"query": query, "variables": variables}})
			case "ping":
				err = wsjson.Write(ctx, conn, Vars{"type": "pong"})
			case "next":
				return JSON{Value: message.Payload}.MarshalJSON()
			case "error":
				return JSON{Value: Vars{"errors": message.Payload}}.MarshalJSON()
			case "complete":
				err = ErrComplete
			}
			if err != nil {
				return nil, err
			}
		}
	})
}

func (c *Client) pump(ctx context.Context, cancel func(), source io.Closer, read func() ([]byte, error)) *Stream {
	s := &Stream{Close: cancel, t: c.t, responses: make(chan JSON, 1024)}
	go func() {
		defer close(s.responses)
		defer source.Close()
		defer cancel()
		for {
			var response JSON
			text, err := read()
			if err == nil {
				response, err = parse(c.t, text)
			}
			if s.err = err; err != nil {
				return
			}
			select {
			case s.responses <- response:
			case <-ctx.Done():
				s.err = ctx.Err()
				return
			}
		}
	}()
	return s
}

// Receive returns the next whole response, or why the stream ended.
func (s *Stream) Receive() (JSON, error) {
	select {
	case response, open := <-s.responses:
		if !open {
			return JSON{t: s.t}, s.err
		}
		return response, nil
	case <-time.After(servers.Patience):
		return JSON{t: s.t}, errors.New("nothing arrived on the subscription")
	}
}

// Next returns the data of the next response, which must have no errors.
func (s *Stream) Next() JSON {
	s.t.Helper()
	response, err := s.Receive()
	if err != nil {
		s.t.Fatal(err)
	}
	return response.data()
}

// Until returns the data of the first response that has a value at a path.
func (s *Stream) Until(path, want string) JSON {
	s.t.Helper()
	for last := "nothing"; ; {
		response, err := s.Receive()
		if err != nil {
			s.t.Fatalf("%s did not become %s: %v; the last was %s", path, want, err, last)
		}
		data := response.data()
		if last = data.String(); data.Get(path).String() == want {
			return data
		}
	}
}
