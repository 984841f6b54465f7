// Package transport speaks GraphQL over HTTP, multipart HTTP, server-sent events
// and WebSocket. It authenticates callers and reads their requests, and leaves
// the rest to an Engine.
//
// It is not part of the module's Go API.
package transport

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/rs/cors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/telemetry"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Options configures a Server.
type Options struct {
	Engine Engine
	Cache  Cache
	// Authenticate returns the caller that a bearer token names.
	Authenticate func(ctx context.Context, token string) (auth.Caller, error)
	// KeepAlive is how often a subscriber is pinged. One that takes twice as long
	// to answer, or to accept a message, is dropped.
	KeepAlive time.Duration
	// WriteTimeout is how long a client may take to accept any other response.
	WriteTimeout time.Duration
	Limits       limits.Limits
	Rates        *limits.Rates
	Proxies      auth.Proxies
	// Origins are allowed by CORS and for WebSockets, in addition to the request's own Host.
	Origins   []string
	Logger    *slog.Logger
	Telemetry *telemetry.Telemetry
}

// Server is the GraphQL endpoint.
type Server struct {
	options     Options
	cors        *cors.Cors
	connections *limits.Counter

	// streams is cancelled at shutdown.
	streams    context.Context
	endStreams context.CancelFunc
	// sockets is held for reading by each open WebSocket.
	sockets sync.RWMutex
}

// NewServer returns an endpoint.
func NewServer(options Options) *Server {
	s := &Server{options: options, cors: newCORS(options.Origins), connections: limits.NewCounter("the number of WebSockets", options.Limits)}
	s.streams, s.endStreams = context.WithCancel(context.Background())
	return s
}

// newCORS allows no credentials: tokens come in a header, never in a cookie.
func newCORS(origins []string) *cors.Cors {
	options := cors.Options{
		AllowedOrigins: origins,
		AllowedMethods: []string{http.MethodGet, http.MethodPost},
		AllowedHeaders: []string{"*"},
		ExposedHeaders: []string{"Retry-After", "WWW-Authenticate", telemetry.RequestIDHeader},
		MaxAge:         int(time.Hour.Seconds()),
	}
	if len(origins) == 0 { // To the library, that means every origin.
		options.AllowOriginFunc = func(string) bool { return false }
	}
	return cors.New(options)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch {
	case strings.EqualFold(r.Header.Get("Upgrade"), "websocket"):
		s.serveWebSocket(w, r)
	case r.Method == http.MethodPost && r.Header["Origin"] == nil: // Not from a browser, and never cached: CORS headers are not needed.
		s.serveRequest(w, r)
	default:
		s.cors.ServeHTTP(w, r, s.serveRequest)
	}
}

func (s *Server) contextOf(r *http.Request) context.Context {
	return value.WithLanguage(auth.WithClientIP(r.Context(), s.options.Proxies.ClientOf(r)), value.ParseLanguage(r.Header.Get("Accept-Language")))
}

// CloseStreams disconnects all subscribers in a way that makes them resume, and
// waits until the WebSockets, which net/http does not track, are gone.
func (s *Server) CloseStreams() {
	s.endStreams()
	s.sockets.Lock()
	defer s.sockets.Unlock()
}

// authenticate puts the caller of an Authorization header in the context. person
// chooses among the login's accounts, and may be "".
func (s *Server) authenticate(ctx context.Context, header, person string) (context.Context, error) {
	scheme, token, _ := strings.Cut(strings.TrimSpace(header), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ctx, auth.ErrNoToken
	}
	if person != "" {
		ctx = auth.WithChosenPerson(ctx, person)
	}
	caller, err := s.options.Authenticate(ctx, strings.TrimSpace(token))
	if err != nil {
		return ctx, err
	}
	if caller.Role == auth.Analyst {
		ctx = connectors.WithLowPriority(ctx)
	}
	return auth.WithCaller(connectors.WithCaller(ctx, cmp.Or(string(caller.PersonID), caller.Login())), caller), nil
}
