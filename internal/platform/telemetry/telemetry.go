// Package telemetry measures and traces one gateway process.
//
// Labels, span names and attributes come from the code and the schema alone. So
// their number is bounded, and they hold nothing that a caller or a vendor wrote.
package telemetry

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
)

// flushTime is how long a shutdown waits for the collector to take the last spans.
const flushTime = 5 * time.Second

// Options configures a Telemetry.
type Options struct {
	// Scraped says that the metrics are served. Without it, the expensive ones are not collected.
	Scraped bool
	// CollectorURL is where traces go, by OTLP over HTTP. Empty turns tracing off.
	CollectorURL string
	// TraceRatio is the share of new traces that are kept.
	TraceRatio float64
	Version    string
	Logger     *slog.Logger
}

// Telemetry is one process's metrics and traces.
type Telemetry struct {
	options  Options
	registry *prometheus.Registry
	metrics  metrics
	// traces is nil while tracing is off.
	traces *sdktrace.TracerProvider
}

// Open connects to nothing: a collector that is down costs only its traces.
func Open(ctx context.Context, options Options) (t *Telemetry, err error) {
	t = &Telemetry{options: options, registry: prometheus.NewRegistry()}
	t.metrics = newMetrics(t.registry, options.Version)
	if options.CollectorURL != "" {
		t.traces, err = newTraces(ctx, options)
	}
	return t, err
}

// Observe returns the context under which all of the process's work must run.
func (t *Telemetry) Observe(ctx context.Context) context.Context {
	if t.traces != nil {
		ctx = trail.WithTracer(ctx, t.traces.Tracer(serviceName))
	}
	return connectors.WithObserver(ctx, t.observeCall)
}

// Metrics serves the metrics to Prometheus.
func (t *Telemetry) Metrics() http.Handler {
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(t.registry, promhttp.HandlerOpts{}))
	return routes
}

// Close sends the spans that are still held. Losing them fails nothing.
func (t *Telemetry) Close() {
	if t.traces == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), flushTime)
	defer cancel()
	if err := t.traces.Shutdown(ctx); err != nil {
		t.options.Logger.Warn("the last traces were not sent", "error", err)
	}
}
