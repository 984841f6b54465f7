package telemetry

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// seconds ranges from a cached response to a vendor's timeout.
var seconds = []float64{.001, .005, .025, .1, .25, .5, 1, 2.5, 5, 10, 30}

// metrics are those that are counted as things happen. state.go has the rest.
type metrics struct {
	requests, operations, errors, calls, cacheReads *prometheus.CounterVec
	requestTime, callTime                           *prometheus.HistogramVec
}

func newMetrics(registry *prometheus.Registry, version string) metrics {
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	in := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return in.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	histogram := func(name, help string, labels ...string) *prometheus.HistogramVec {
		return in.NewHistogramVec(prometheus.HistogramOpts{Name: name, Help: help, Buckets: seconds}, labels)
	}
	in.NewGauge(prometheus.GaugeOpts{Name: "stadttor_build_info", Help: "Always 1.", ConstLabels: prometheus.Labels{"version": version}}).Set(1)
	m := metrics{
		requests:    counter("stadttor_http_requests_total", "HTTP requests that have ended.", "route", "status"),
		requestTime: histogram("stadttor_http_request_duration_seconds", "How long they took, without WebSockets and event streams.", "route"),
		operations:  counter("stadttor_graphql_operations_total", "GraphQL operations that were executed, on any transport.", "type"),
		errors:      counter("stadttor_graphql_errors_total", "GraphQL errors that clients were given.", "code"),
		calls:       counter("stadttor_vendor_calls_total", "Calls to vendors, those held back included.", "vendor", "operation", "outcome"),
		callTime:    histogram("stadttor_vendor_call_duration_seconds", "How long those took that were not held back.", "vendor", "operation"),
		cacheReads:  counter("stadttor_cache_reads_total", "Vendors' data and whole responses that were looked for in a cache.", "cache", "result"),
	}
	// Prometheus sees no increase in a series that begins at 1.
	m.errors.WithLabelValues(string(value.CodeInternal))
	return m
}
