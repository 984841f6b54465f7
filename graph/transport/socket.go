package transport

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"

	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxCloseReason is the longest reason that fits a close frame, in bytes.
const maxCloseReason = 123

// message is a message of the graphql-transport-ws protocol.
type message struct {
	Type    string          `json:"type"`
	ID      string          `json:"id,omitempty"`
	Payload json.RawMessage `json:"payload,omitempty"`
}

// socket bounds a connection's messages in size and time.
type socket struct {
	conn    *websocket.Conn
	limits  limits.Limits
	timeout time.Duration

	closing atomic.Bool
	closed  chan struct{}
	// drop hangs up without the closing handshake.
	drop func()
}

func newSocket(conn *websocket.Conn, bounds limits.Limits, timeout time.Duration) *socket {
	conn.SetReadLimit(-1) // The library's refusal would not name the limit.
	return &socket{conn: conn, limits: bounds, timeout: timeout, closed: make(chan struct{}), drop: sync.OnceFunc(func() { _ = conn.CloseNow() })}
}

// read reports false once the connection is closing.
func (s *socket) read() (m message, ok bool) {
	if s.closing.Load() {
		return m, false
	}
	_, source, err := s.conn.Reader(context.Background())
	if err != nil {
		return m, false
	}
	text, err := readBounded(source, s.limits)
	if _, over := errors.AsType[*limits.Error](err); over {
		s.closeOverLimit(websocket.StatusMessageTooBig, err)
	} else if m, ok = parseMessage(text); err != nil || !ok {
		s.close(closeBadRequest, "a message must be one JSON object in UTF-8")
	}
	return m, !s.closing.Load()
}

func parseMessage(text []byte) (m message, ok bool) {
	ok = decodeJSON(text, &m) == nil
	return m, ok
}

// write drops a peer that does not take the message in time.
func (s *socket) write(m message) {
	ctx, cancel := context.WithTimeout(context.Background(), s.timeout)
	defer cancel()
	if s.conn.Write(ctx, websocket.MessageText, marshal(m)) != nil && !s.closing.Load() {
		s.drop()
	}
}

// close begins the closing handshake, which takes five seconds if the peer is dead. Only the first call has an effect.
func (s *socket) close(code websocket.StatusCode, reason string) {
	if s.closing.Swap(true) {
		return
	}
	if len(reason) > maxCloseReason {
		// The library would send no frame at all, and so no code.
		reason = strings.ToValidUTF8(reason[:maxCloseReason-3], "") + "..."
	}
	go func() {
		defer close(s.closed)
		_ = s.conn.Close(code, reason) // The peer may be gone.
	}()
}

func (s *socket) closeOverLimit(code websocket.StatusCode, err error) {
	s.close(code, string(value.CodeLimitExceeded)+": "+err.Error())
}

// finish waits until the connection is gone.
func (s *socket) finish() {
	s.close(websocket.StatusGoingAway, "")
	<-s.closed
}
