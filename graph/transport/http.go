package transport

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var errNoStream = value.BadInput("a subscription needs a WebSocket, `Accept: text/event-stream` or `Accept: multipart/mixed;subscriptionSpec=1.0`")

// The values of headers that most responses have. Nothing changes a header's values in place.
var (
	typeJSON    = []string{mediaJSON + "; charset=utf-8"}
	typeGraphQL = []string{mediaGraphQL + "; charset=utf-8"}
	noStore     = []string{"private, no-store"}
	noSniff     = []string{"nosniff"}
)

// serveRequest answers GraphQL over HTTP: as one response, in parts, or as server-sent events.
func (s *Server) serveRequest(w http.ResponseWriter, r *http.Request) {
	accept, header := parseAccept(r.Header["Accept"]), w.Header()
	header["Content-Type"], header["Cache-Control"], header["X-Content-Type-Options"] = typeJSON, noStore, noSniff
	if accept.wantsErrorStatus() {
		header["Content-Type"] = typeGraphQL
	}

	ctx, err := s.authenticate(s.contextOf(r), r.Header.Get("Authorization"), r.Header.Get(auth.PersonHeader))
	if err != nil {
		s.refuse(ctx, w, statusOfCaller(w, err))
		return
	}
	if err := s.options.Rates.TakeRequest(ctx); err != nil {
		s.refuse(ctx, w, &httpError{http.StatusTooManyRequests, err})
		return
	}
	request, refused := readRequest(w, r, s.options.Limits)
	if refused != nil {
		s.refuse(ctx, w, refused)
		return
	}
	// Only a query that has passed every check below is in the cache.
	var fingerprint *Fingerprint
	if !accept.onlyEvents() && s.options.Cache.Covers(ctx) {
		fingerprint = &Fingerprint{sha256.Sum256(request), r.Method == http.MethodGet, accept.incremental()}
		if cached, ok := s.options.Cache.Find(ctx, *fingerprint); ok {
			s.options.Telemetry.CountResponseCacheLookup(ctx, true)
			s.writeBody(w, r, cached)
			return
		}
	}
	ctx = download.WithOrigin(ctx, r)
	// The server's deadline runs from the start of the request; each write sets its own.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Time{})
	params, refused := parseRequest(r, request, s.options.Limits)
	if refused != nil {
		s.refuse(ctx, w, refused)
		return
	}
	op, rejection := s.options.Engine.Prepare(ctx, params, accept.incremental())
	if rejection != nil {
		s.reject(ctx, w, accept, rejection)
		return
	}
	defer op.Release()

	switch subscription := op.Kind == ast.Subscription; {
	case op.Kind == ast.Mutation && r.Method != http.MethodPost:
		w.Header().Set("Allow", http.MethodPost)
		s.refuse(ctx, w, &httpError{http.StatusMethodNotAllowed, value.BadInput("send a mutation by POST")})
	case subscription && accept.subscriptionParts > 0 && accept.subscriptionParts >= accept.eventStream:
		s.serveSubscriptionParts(ctx, w, op)
	case accept.onlyEvents() || subscription && accept.eventStream > 0:
		s.serveEvents(ctx, w, op.Start)
	case subscription:
		s.refuse(ctx, w, &httpError{http.StatusNotAcceptable, errNoStream})
	case op.Incremental:
		s.serveDeferredParts(ctx, w, op)
	case fingerprint != nil && op.Kind == ast.Query:
		s.options.Telemetry.CountResponseCacheLookup(ctx, false)
		s.writeBody(w, r, s.options.Cache.Fill(ctx, *fingerprint, func(ctx context.Context) *graphql.Response { return op.Start(ctx)() }))
	default:
		s.writeBody(w, r, NewBody(op.Start(ctx)()))
	}
}

// reject answers a well-formed request that is not executed.
func (s *Server) reject(ctx context.Context, w http.ResponseWriter, accept accepted, rejection *graphql.Response) {
	switch code := rejection.Errors[0].Extensions["code"]; {
	case code == value.CodeRateLimited:
		s.writeResponse(w, http.StatusTooManyRequests, rejection)
	case accept.onlyEvents():
		s.serveEvents(ctx, w, func(context.Context) Responses { return Only(rejection) })
	case !accept.wantsErrorStatus() || code == CodeUnknownHash:
		s.writeResponse(w, http.StatusOK, rejection)
	case code == value.CodeInternal:
		s.writeResponse(w, http.StatusInternalServerError, rejection)
	case code == value.CodeForbidden:
		s.writeResponse(w, http.StatusForbidden, rejection)
	default:
		s.writeResponse(w, http.StatusBadRequest, rejection)
	}
}

func statusOfCaller(w http.ResponseWriter, err error) *httpError {
	failure, ok := errors.AsType[*value.Error](err)
	switch {
	case !ok:
		return &httpError{http.StatusServiceUnavailable, err}
	case failure.Code == value.CodeForbidden:
		return &httpError{http.StatusForbidden, err}
	default:
		w.Header().Set("WWW-Authenticate", "Bearer")
		return &httpError{http.StatusUnauthorized, err}
	}
}

func (s *Server) refuse(ctx context.Context, w http.ResponseWriter, r *httpError) {
	s.writeResponse(w, r.status, s.options.Engine.Reject(ctx, r.err))
}

func (s *Server) writeResponse(w http.ResponseWriter, status int, response *graphql.Response) {
	if response == nil { // The client has hung up.
		return
	}
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(s.options.WriteTimeout))
	if status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", fmt.Sprint(response.Errors[0].Extensions["retryAfter"]))
	}
	w.WriteHeader(status)
	_, _ = w.Write(encode(response)) //nolint:gosec // It is JSON and marked so. The client may be gone.
}
