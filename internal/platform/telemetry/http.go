package telemetry

import (
	"cmp"
	"log/slog"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
)

// RequestIDHeader carries a request's id, both ways.
const RequestIDHeader = "X-Request-Id"

// statusLabels saves each request an allocation. net/http allows no greater status.
var statusLabels = func() (labels [1000]string) {
	for status := range labels {
		labels[status] = strconv.Itoa(status)
	}
	return labels
}()

// Handler gives each request an id, and counts, times and traces it. Its route
// is the pattern that it matched, since a path can hold a secret.
func (t *Telemetry) Handler(routes *http.ServeMux) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began := time.Now()
		answer := &recorder{ResponseWriter: w, id: [1]string{requestID(r)}}
		w.Header()[RequestIDHeader] = answer.id[:]

		ctx, span := r.Context(), trace.Span(nil)
		if route, ok := t.tracedRoute(routes, r); ok {
			ctx, span = trail.Origin{RequestID: answer.id[0], TraceParent: r.Header.Get("Traceparent")}.Resume(ctx, route, trace.SpanKindServer)
			defer span.End()
		} else {
			ctx = trail.WithRequestID(ctx, answer.id[0])
		}
		r = r.WithContext(ctx)
		routes.ServeHTTP(answer, r)

		route, status, took := routeOf(r.Pattern), cmp.Or(answer.status, http.StatusOK), time.Since(began)
		t.metrics.requests.WithLabelValues(route, statusLabels[status]).Inc()
		if !answer.streamed() {
			t.metrics.requestTime.WithLabelValues(route).Observe(took.Seconds())
		}
		if span != nil {
			span.SetAttributes(attribute.String("http.route", route), attribute.Int("http.response.status_code", status))
			if status >= http.StatusInternalServerError {
				trail.Fail(span, statusLabels[status])
			}
		}
		if logger := t.options.Logger; logger.Enabled(ctx, slog.LevelDebug) {
			logger.DebugContext(ctx, "answered a request", "route", route, "status", status, "seconds", took.Seconds())
		}
	})
}

// requestID keeps a proxy's id if it is a UUID. Other text could be anything, and would reach the logs.
func requestID(r *http.Request) string {
	if given := r.Header.Get(RequestIDHeader); (len(given) == 32 || len(given) == 36) && uuid.Validate(given) == nil {
		return given
	}
	return trail.NewRequestID()
}

// tracedRoute leaves out the probes and GraphiQL's files.
func (t *Telemetry) tracedRoute(routes *http.ServeMux, r *http.Request) (string, bool) {
	if t.traces == nil {
		return "", false
	}
	_, pattern := routes.Handler(r)
	route := routeOf(pattern)
	return route, route != "/" && route != "/healthz" && route != "/readyz"
}

// routeOf drops a pattern's method. A request that matched none counts for the root.
func routeOf(pattern string) string {
	return cmp.Or(pattern[strings.IndexByte(pattern, ' ')+1:], "/")
}

// recorder notes an answer's status.
type recorder struct {
	http.ResponseWriter
	status int
	// id is the header's value, kept here to save an allocation.
	id [1]string
}

func (r *recorder) WriteHeader(status int) {
	r.ResponseWriter.WriteHeader(status)
	r.status = cmp.Or(r.status, status)
}

// Unwrap lets handlers flush, set deadlines and take the connection over.
func (r *recorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }

// streamed reports whether the client decided how long the answer took.
func (r *recorder) streamed() bool {
	return r.status == http.StatusSwitchingProtocols || strings.HasPrefix(r.Header().Get("Content-Type"), "text/event-stream")
}
