// Package graph serves the schema. It joins the transports, the limits and the
// executor, which is generated from the parts in schema/, and it holds the
// directives and the presentation of errors.
//
// It is not part of the module's Go API.
package graph

import (
	"context"
	"log/slog"
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/graph/executor"
	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/graph/transport"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/telemetry"
)

// Options configures a Server. transport.Options explains those that it shares.
type Options struct {
	Resolvers executor.ResolverRoot
	// Extensions run around operations and responses, and around root fields.
	Extensions []graphql.HandlerExtension
	// Audited is the @audited directive.
	Audited func(ctx context.Context, object any, next graphql.Resolver) (any, error)
	// ResponseCache may be nil.
	ResponseCache *ResponseCache

	Authenticate            func(ctx context.Context, token string) (auth.Caller, error)
	KeepAlive, WriteTimeout time.Duration
	Limits                  limits.Limits
	Rates                   *limits.Rates
	Proxies                 auth.Proxies
	Origins                 []string
	Logger                  *slog.Logger
	Telemetry               *telemetry.Telemetry
}

// Server is the GraphQL endpoint.
type Server struct {
	*transport.Server
	engine *engine
}

// NewServer fails if the schema leaves a field unguarded, or a scalar unchecked.
func NewServer(o Options) (*Server, error) {
	e, err := newEngine(o)
	if err != nil {
		return nil, err
	}
	return &Server{engine: e, Server: transport.NewServer(transport.Options{
		Engine: e, Cache: o.ResponseCache, Authenticate: o.Authenticate, KeepAlive: o.KeepAlive, WriteTimeout: o.WriteTimeout,
		Limits: o.Limits, Rates: o.Rates, Proxies: o.Proxies, Origins: o.Origins, Logger: o.Logger, Telemetry: o.Telemetry,
	})}, nil
}

// NewSchema returns gqlgen's executable schema, with the resolvers and the directives.
func NewSchema(o Options) graphql.ExecutableSchema {
	return executor.NewExecutableSchema(executor.Config{
		Resolvers:  o.Resolvers,
		Directives: executor.DirectiveRoot{Allow: allow, Audited: o.Audited, Masked: masked},
	})
}

// Subscribers returns how many subscriptions are open.
func (s *Server) Subscribers() int { return s.engine.subscriptions.Total() }
