package transport

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/coder/websocket"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	subprotocol = "graphql-transport-ws"
	initTimeout = 10 * time.Second
	// Apollo Kotlin speaks the older subprotocol graphql-ws unless it is told otherwise.
	wrongSubprotocol = "use the subprotocol " + subprotocol + "; in Apollo Kotlin: .wsProtocol(GraphQLWsProtocol.Factory())"

	// The protocol's close codes. Clients retry after 4403, with a new token.
	closeBadRequest   websocket.StatusCode = 4400
	closeUnauthorised websocket.StatusCode = 4401
	closeForbidden    websocket.StatusCode = 4403
	closeSubprotocol  websocket.StatusCode = 4406
	closeInitTimeout  websocket.StatusCode = 4408
	closeDuplicateID  websocket.StatusCode = 4409
	closeSecondInit   websocket.StatusCode = 4429
)

// serveWebSocket speaks graphql-transport-ws. gqlgen's own transport would show
// some errors unmasked, cancel a mutation half-way, lose track of an operation
// whose id is used twice, and close in a way that keeps clients from resuming.
func (s *Server) serveWebSocket(w http.ResponseWriter, r *http.Request) {
	if s.streams.Err() != nil || !s.sockets.TryRLock() {
		http.Error(w, "shutting down", http.StatusServiceUnavailable)
		return
	}
	// The library admits the gateway's own origin, and clients that name none.
	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{Subprotocols: []string{subprotocol}, InsecureSkipVerify: s.cors.OriginAllowed(r)})
	if err != nil {
		s.sockets.RUnlock()
		return // Accept has answered.
	}
	// The handler returns, so that a socket does not hold on to its request and a deep stack.
	ctx, header := context.WithoutCancel(download.WithOrigin(s.contextOf(r), r)), r.Header
	go func() {
		defer s.sockets.RUnlock()
		defer s.logPanic(ctx)
		s.serveSocket(ctx, conn, header)
	}()
}

func (s *Server) serveSocket(ctx context.Context, conn *websocket.Conn, header http.Header) {
	sock := newSocket(conn, s.options.Limits, 2*s.options.KeepAlive)
	defer sock.finish()
	if conn.Subprotocol() != subprotocol {
		sock.close(closeSubprotocol, wrongSubprotocol)
		return
	}
	defer context.AfterFunc(s.streams, func() { sock.closeFor(errGoingAway) })()

	ctx, ok := s.awaitInit(ctx, sock, header)
	if !ok {
		return
	}
	release, err := s.connections.Acquire(auth.CallerOf(ctx))
	if err != nil {
		sock.closeOverLimit(websocket.StatusPolicyViolation, err)
		return
	}
	defer release()
	(&session{server: s, socket: sock, header: header, running: map[string]*context.CancelFunc{}}).run(ctx)
}

// awaitInit waits for connection_init, and returns the context of its caller.
func (s *Server) awaitInit(ctx context.Context, sock *socket, header http.Header) (context.Context, bool) {
	defer time.AfterFunc(initTimeout, func() { sock.close(closeInitTimeout, "connection_init did not arrive in time") }).Stop()
	m, ok := sock.read()
	for ; ok && (m.Type == "ping" || m.Type == "pong"); m, ok = sock.read() {
		if m.Type == "ping" {
			sock.write(message{Type: "pong"})
		}
	}
	var payload struct {
		Authorization string
		Person        string `json:"Stadttor-Person"`
	}
	switch {
	case !ok:
	case m.Type != "connection_init":
		sock.close(closeUnauthorised, "send connection_init first")
	case m.Payload != nil && json.Unmarshal(m.Payload, &payload) != nil:
		sock.close(closeBadRequest, "the payload must be an object with Authorization and Stadttor-Person as strings")
	default:
		ctx, err := s.authenticate(ctx, cmp.Or(payload.Authorization, header.Get("Authorization")), cmp.Or(payload.Person, header.Get(auth.PersonHeader)))
		if err == nil {
			return ctx, true
		}
		code := closeForbidden
		if _, refused := errors.AsType[*value.Error](err); !refused {
			code = websocket.StatusTryAgainLater // The token may well be good.
		}
		sock.close(code, s.options.Engine.Reject(ctx, err).Errors[0].Message)
	}
	return nil, false
}

// closeFor closes with the code that tells a client how to resume.
func (s *socket) closeFor(cause error) {
	switch {
	case errors.Is(cause, errTokenExpired):
		s.close(closeForbidden, cause.Error())
	default:
		s.close(websocket.StatusServiceRestart, errGoingAway.Error())
	}
}

// logPanic is deferred in a goroutine that net/http does not guard.
func (s *Server) logPanic(ctx context.Context) {
	if cause := recover(); cause != nil {
		s.options.Logger.ErrorContext(ctx, "a connection failed", "error", fmt.Sprintf("panic: %v\n%s", cause, debug.Stack()))
	}
}
