// Package graph serves the schema: transports, authentication, limits, the @allow
// directive and the presentation of errors. The executor below it is generated
// from the parts in schema/.
//
// It is not part of the module's Go API.
package graph

import (
	"context"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	gqlexecutor "github.com/99designs/gqlgen/graphql/executor"
	"github.com/99designs/gqlgen/graphql/handler/extension"
	"github.com/rs/cors"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/cache/bounded"
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/graph/direct"
	"github.com/stadttor/stadttor/graph/executor"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/telemetry"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Options configures a Server.
type Options struct {
	Resolvers executor.ResolverRoot
	// Extensions run around operations, responses and fields.
	Extensions []graphql.HandlerExtension
	// Audited is the @audited directive.
	Audited func(ctx context.Context, object any, next graphql.Resolver) (any, error)
	// Authenticate returns the caller that a bearer token names.
	Authenticate func(ctx context.Context, token string) (auth.Caller, error)
	// KeepAlive is how often a subscriber is pinged. One that takes twice as long
	// to answer, or to accept a message, is dropped.
	KeepAlive time.Duration
	// WriteTimeout is how long a client may take to accept any other answer.
	WriteTimeout time.Duration
	Limits       Limits
	// Answers may be nil.
	Answers *AnswerCache
	// Direct writes what is in memory past gqlgen; see package direct.
	Direct bool
	// Requests is each login's rate limit, and Mutations each customer's quota. Nil admits all.
	Requests, Mutations *cache.RateLimit
	Proxies             auth.Proxies
	// Origins are those whose pages may call, beside the gateway's own.
	Origins   []string
	Logger    *slog.Logger
	Telemetry *telemetry.Telemetry
}

// Server is the GraphQL endpoint.
type Server struct {
	options   Options
	schema    *ast.Schema
	executor  *gqlexecutor.Executor
	write     direct.Write
	cors      *cors.Cors
	documents bounded.Map[documentKey, *document]
	persisted persisted

	subscriptions, connections tally

	// streams ends when subscribers are to go elsewhere.
	streams    context.Context
	endStreams context.CancelFunc
	// sockets is held for reading by each open WebSocket.
	sockets sync.RWMutex
}

// NewServer fails if the schema leaves a field unguarded.
func NewServer(options Options) (*Server, error) {
	schema := executor.NewExecutableSchema(executor.Config{
		Resolvers:  options.Resolvers,
		Directives: executor.DirectiveRoot{Allow: allow, Audited: options.Audited, Masked: masked},
	})
	if err := CheckGuards(schema.Schema()); err != nil {
		return nil, err
	}
	s := &Server{
		options: options, schema: schema.Schema(), executor: gqlexecutor.New(schema), write: executor.Direct(schema),
		cors: newCORS(options.Origins), documents: bounded.New[documentKey, *document](documentCacheBytes, 0), persisted: newPersisted(),
		subscriptions: tally{what: "the number of subscriptions", open: map[string]int{}},
		connections:   tally{what: "the number of WebSockets", open: map[string]int{}},
	}
	s.streams, s.endStreams = context.WithCancel(context.Background())
	s.executor.SetErrorPresenter(s.present)
	s.executor.SetRecoverFunc(recovered)
	s.executor.SetQueryCache(handOver{})
	s.executor.Use(extension.Introspection{})
	s.executor.Use(newPricing(s.schema, options.Limits))
	s.executor.AroundResponses(wholeResponses)
	for _, e := range options.Extensions {
		s.executor.Use(e)
	}
	return s, nil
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
	case r.Method == http.MethodPost && r.Header["Origin"] == nil: // No page asks, and no cache keeps the answer.
		s.serveRequest(w, r)
	default:
		s.cors.ServeHTTP(w, r, s.serveRequest)
	}
}

func (s *Server) contextOf(r *http.Request) context.Context {
	return value.WithLanguage(auth.WithClientIP(r.Context(), s.options.Proxies.ClientOf(r)), value.ParseLanguage(r.Header.Get("Accept-Language")))
}

// Subscribers returns how many subscriptions are open.
func (s *Server) Subscribers() int { return s.subscriptions.total() }

// CloseStreams disconnects all subscribers in a way that makes them resume, and
// waits until the WebSockets, which net/http does not track, are gone.
func (s *Server) CloseStreams() {
	s.endStreams()
	s.sockets.Lock()
	defer s.sockets.Unlock()
}

// authenticate puts the caller of an Authorization header in the context.
func (s *Server) authenticate(ctx context.Context, header string) (context.Context, error) {
	scheme, token, _ := strings.Cut(strings.TrimSpace(header), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ctx, auth.ErrNoToken
	}
	caller, err := s.options.Authenticate(ctx, strings.TrimSpace(token))
	if err != nil {
		return ctx, err
	}
	if caller.Role == auth.Analyst {
		ctx = connectors.WithLowPriority(ctx)
	}
	return auth.WithCaller(ctx, caller), nil
}
