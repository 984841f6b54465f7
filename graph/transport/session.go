package transport

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"go.opentelemetry.io/otel/trace"

	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
)

// session is a socket after authentication.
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
	silence := time.AfterFunc(keepAlive+s.timeout, s.drop)
	defer silence.Stop()

	for m, ok := s.read(); ok && ctx.Err() == nil; m, ok = s.read() {
		silence.Reset(keepAlive + s.timeout)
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
	op, rejection := s.prepare(ctx, m.Payload)
	if rejection != nil {
		span.End()
		s.write(message{Type: "error", ID: m.ID, Payload: marshal(rejection.Errors)})
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	// Release at once, so that a client at its limit can end one subscription and start the next.
	stop := context.CancelFunc(func() { cancel(); op.Release() })
	s.mu.Lock()
	s.running[m.ID] = &stop
	s.mu.Unlock()
	s.workers.Go(func() {
		defer span.End()
		next := op.Start(ctx)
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

func (s *session) prepare(ctx context.Context, payload []byte) (*Operation, *graphql.Response) {
	engine := s.server.options.Engine
	if err := s.server.options.Rates.TakeRequest(ctx); err != nil {
		return nil, engine.Reject(ctx, err)
	}
	params, err := paramsOfJSON(payload, s.limits)
	if err != nil {
		return nil, engine.Reject(ctx, err)
	}
	params.Headers = s.header
	return engine.Prepare(ctx, params, false)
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
