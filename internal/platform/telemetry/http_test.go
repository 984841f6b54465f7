package telemetry

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
)

// BenchmarkRequest measures what telemetry adds to an answer from the response cache, with tracing off.
func BenchmarkRequest(b *testing.B) {
	t, err := Open(b.Context(), Options{Scraped: true, Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		b.Fatal(err)
	}
	routes := http.NewServeMux()
	routes.HandleFunc("/graphql", func(_ http.ResponseWriter, r *http.Request) { t.CountResponseCacheLookup(r.Context(), true) })
	handler, w := t.Handler(routes), httptest.NewRecorder()
	request := httptest.NewRequestWithContext(t.Observe(b.Context()), http.MethodPost, "/graphql", nil)
	b.ReportAllocs()
	for b.Loop() {
		handler.ServeHTTP(w, request)
	}
}
