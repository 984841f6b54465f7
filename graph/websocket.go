package graph

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/coder/websocket"
	"go.opentelemetry.io/otel/trace"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
)

const (
	subprotocol = "graphql-transport-ws"
	initTimeout = 10 * time.Second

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
		s.converse(ctx, conn, header)
	}()
}

func (s *Server) converse(ctx context.Context, conn *websocket.Conn, header http.Header) {
	sock := newSocket(conn, s.options.Limits, 2*s.options.KeepAlive)
	defer sock.finish()
	if conn.Subprotocol() != subprotocol {
		sock.close(closeSubprotocol, "use the subprotocol "+subprotocol)
		return
	}
	defer context.AfterFunc(s.streams, func() { sock.closeFor(errGoingAway) })()

	ctx, ok := s.greet(ctx, sock, header)
	if !ok {
		return
	}
	release, err := s.connections.hold(auth.CallerOf(ctx), s.options.Limits)
	if err != nil {
		sock.closeOverLimit(websocket.StatusPolicyViolation, err)
		return
	}
	defer release()
	(&session{server: s, socket: sock, header: header, running: map[string]*context.CancelFunc{}}).run(ctx)
}

// greet waits for connection_init, and returns the context of its caller.
func (s *Server) greet(ctx context.Context, sock *socket, header http.Header) (context.Context, bool) {
	defer time.AfterFunc(initTimeout, func() { sock.close(closeInitTimeout, "connection_init did not arrive in time") }).Stop()
	m, ok := sock.read()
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
		ctx, err := s.authenticate(auth.WithChosenPerson(ctx, cmp.Or(payload.Person, header.Get(auth.PersonHeader))), cmp.Or(payload.Authorization, header.Get("Authorization")))
		if err == nil {
			return ctx, true
		}
		sock.close(closeForbidden, s.present(ctx, err).Message)
	}
	return nil, false
}

// session is a socket whose caller is known.
type session struct {
	*socket
	server  *Server
	header  http.Header
	workers sync.WaitGroup

	mu sync.Mutex
	// running holds pointers, so that an operation can tell itself from a later one with its id.
	running map[string]*context.CancelFunc
}

func (s *session) run(ctx context.Context) {
	ctx, stop := s.server.streamContext(ctx)
	defer s.workers.Wait()
	defer stop()
	s.write(message{Type: "connection_ack"})
	context.AfterFunc(ctx, func() { s.closeFor(context.Cause(ctx)) })

	keepAlive := s.server.options.KeepAlive
	defer every(keepAlive, func() { s.write(message{Type: "ping"}) })()
	silence := time.AfterFunc(keepAlive+s.patience, s.drop)
	defer silence.Stop()

	for m, ok := s.read(); ok && ctx.Err() == nil; m, ok = s.read() {
		silence.Reset(keepAlive + s.patience)
		switch m.Type {
		case "subscribe":
			s.subscribe(ctx, m)
		case "complete":
			s.end(m.ID, nil)
		case "ping":
			s.write(message{Type: "pong"})
		case "pong":
		case "connection_init":
			s.close(closeSecondInit, "connection_init was sent before")
		default:
			s.close(closeBadRequest, "the message has no type that a client may send")
		}
	}
}

func (s *session) subscribe(ctx context.Context, m message) {
	s.mu.Lock()
	_, taken := s.running[m.ID]
	s.mu.Unlock()
	switch {
	case m.ID == "" || len(m.ID) > s.limits.NameLength:
		s.close(closeBadRequest, "the id is missing or too long")
		return
	case taken:
		s.close(closeDuplicateID, "an operation with this id is running")
		return
	}
	// A socket can last for days, so each of its operations is a request of its own.
	ctx, span := trail.Origin{RequestID: trail.NewRequestID()}.Resume(ctx, "WebSocket message", trace.SpanKindServer)
	op, rejection := s.admit(ctx, m.Payload)
	if rejection != nil {
		span.End()
		s.write(message{Type: "error", ID: m.ID, Payload: marshal(rejection.Errors)})
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	// The place is free at once, for a client that ends one subscription and starts the next.
	stop := context.CancelFunc(func() { cancel(); op.release() })
	s.mu.Lock()
	s.running[m.ID] = &stop
	s.mu.Unlock()
	s.workers.Go(func() {
		defer span.End()
		next := s.server.dispatch(ctx, op)
		for response := next(); response != nil && ctx.Err() == nil; response = next() {
			s.write(message{Type: "next", ID: m.ID, Payload: encode(response)})
		}
		// After `complete`, a client would not resume what was cut short.
		complete := ctx.Err() == nil
		if s.end(m.ID, &stop); complete {
			s.write(message{Type: "complete", ID: m.ID})
		}
	})
}

func (s *session) admit(ctx context.Context, payload []byte) (*operation, *graphql.Response) {
	if limited := s.server.throttle(ctx); limited != nil {
		return nil, s.server.rejection(ctx, listOf(limited))
	}
	params, err := paramsOfJSON(payload, s.limits)
	if err != nil {
		return nil, s.server.rejection(ctx, listOf(err))
	}
	params.Headers = s.header
	return s.server.admit(ctx, params, false)
}

// end stops the operation with an id; if only is set, no other than that one.
func (s *session) end(id string, only *context.CancelFunc) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if stop := s.running[id]; stop != nil && (only == nil || only == stop) {
		delete(s.running, id)
		(*stop)()
	}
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
