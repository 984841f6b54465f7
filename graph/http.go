package graph

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The values of headers that most answers have. Nothing changes a header's values in place.
var (
	typeJSON    = []string{mediaJSON + "; charset=utf-8"}
	typeGraphQL = []string{mediaGraphQL + "; charset=utf-8"}
	noStore     = []string{"private, no-store"}
	noSniff     = []string{"nosniff"}
)

// serveRequest answers GraphQL over HTTP: as one response, in parts, or as server-sent events.
func (s *Server) serveRequest(w http.ResponseWriter, r *http.Request) {
	accept, header := acceptedBy(r), w.Header()
	header["Content-Type"], header["Cache-Control"], header["X-Content-Type-Options"] = typeJSON, noStore, noSniff
	if accept.takesStatus() {
		header["Content-Type"] = typeGraphQL
	}

	ctx, err := s.authenticate(auth.WithChosenPerson(s.contextOf(r), r.Header.Get(auth.PersonHeader)), r.Header.Get("Authorization"))
	if err != nil {
		s.refuse(ctx, w, refusalOfCaller(w, err))
		return
	}
	if limited := s.throttle(ctx); limited != nil {
		w.Header().Set("Retry-After", strconv.Itoa(limited.seconds))
		s.refuse(ctx, w, &refusal{http.StatusTooManyRequests, limited})
		return
	}
	request, refused := readRequest(w, r, s.options.Limits)
	if refused != nil {
		s.refuse(ctx, w, refused)
		return
	}
	// Only a query that has passed every check below has an answer here.
	key, keepable := s.options.Answers.keyOf(ctx, r, request, accept)
	if keepable {
		if kept, ok := s.options.Answers.find(ctx, key); ok {
			s.options.Telemetry.CountKeptAnswer(ctx, true)
			s.writeAnswer(w, r, kept)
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
	op, rejection := s.admit(ctx, params, accept.parts())
	if rejection != nil {
		s.reject(ctx, w, accept, rejection)
		return
	}
	defer op.release()

	switch {
	case op.is(ast.Mutation) && r.Method != http.MethodPost:
		w.Header().Set("Allow", http.MethodPost)
		s.refuse(ctx, w, &refusal{http.StatusMethodNotAllowed, value.BadInput("send a mutation by POST")})
	case accept.events(op.is(ast.Subscription)):
		s.serveEvents(ctx, w, func(ctx context.Context) answers { return s.dispatch(ctx, op) })
	case op.is(ast.Subscription):
		s.refuse(ctx, w, &refusal{http.StatusNotAcceptable, value.BadInput("a subscription needs a WebSocket or `Accept: text/event-stream`")})
	case op.labels != nil:
		s.serveParts(ctx, w, op)
	case keepable && op.is(ast.Query):
		s.options.Telemetry.CountKeptAnswer(ctx, false)
		s.writeAnswer(w, r, s.options.Answers.fill(ctx, key, func(ctx context.Context) *graphql.Response { return s.dispatch(ctx, op)() }))
	default:
		s.writeAnswer(w, r, answerOf(s.dispatch(ctx, op)()))
	}
}

// reject answers a well-formed request that is not executed.
func (s *Server) reject(ctx context.Context, w http.ResponseWriter, accept accepted, rejection *graphql.Response) {
	switch code := rejection.Errors[0].Extensions["code"]; {
	case accept.events(false):
		s.serveEvents(ctx, w, func(context.Context) answers { return only(rejection) })
	case code == value.CodeRateLimited:
		w.Header().Set("Retry-After", fmt.Sprint(rejection.Errors[0].Extensions["retryAfter"]))
		s.writeResponse(w, http.StatusTooManyRequests, rejection)
	case !accept.takesStatus():
		s.writeResponse(w, http.StatusOK, rejection)
	case code == value.CodeInternal:
		s.writeResponse(w, http.StatusInternalServerError, rejection)
	case code == value.CodeForbidden:
		s.writeResponse(w, http.StatusForbidden, rejection)
	default:
		s.writeResponse(w, http.StatusBadRequest, rejection)
	}
}

func refusalOfCaller(w http.ResponseWriter, err error) *refusal {
	failure, ok := errors.AsType[*value.Error](err)
	switch {
	case !ok:
		return &refusal{http.StatusServiceUnavailable, err}
	case failure.Code == value.CodeForbidden:
		return &refusal{http.StatusForbidden, err}
	default:
		w.Header().Set("WWW-Authenticate", "Bearer")
		return &refusal{http.StatusUnauthorized, err}
	}
}

// errorsOnly is the answer to a request that was not executed, which has no data entry.
type errorsOnly struct {
	Errors gqlerror.List `json:"errors"`
}

func (s *Server) refuse(ctx context.Context, w http.ResponseWriter, r *refusal) {
	s.writeResponse(w, r.status, s.rejection(ctx, listOf(r.err)))
}

func (s *Server) writeResponse(w http.ResponseWriter, status int, response *graphql.Response) {
	if response == nil { // The client has hung up.
		return
	}
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(s.options.WriteTimeout))
	w.WriteHeader(status)
	_, _ = w.Write(encode(response)) //nolint:gosec // It is JSON and marked so. The client may be gone.
}

func encode(response *graphql.Response) []byte {
	switch {
	case response.Data == nil:
		return marshal(errorsOnly{response.Errors})
	case len(response.Errors)+len(response.Extensions) == 0:
		// The data is JSON already; encoding/json would scan it again.
		return append(append([]byte(`{"data":`), response.Data...), '}')
	default:
		return marshal(response)
	}
}

func marshal[T any](v T) []byte {
	encoded, err := json.Marshal(v)
	if err != nil {
		panic(err) // Only our own plain values come here.
	}
	return encoded
}
