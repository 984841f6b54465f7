package config

import "net"

// Telemetry says where metrics and traces go.
type Telemetry struct {
	MetricsListen string  `env:"METRICS_LISTEN" doc:"The address on which /metrics is served to Prometheus, without a token. Without it, no metrics are served."`
	OTLPURL       string  `env:"OTLP_URL" doc:"An OpenTelemetry collector that takes OTLP over HTTP. Without a path it gets /v1/traces. Setting it turns tracing on."`
	TraceRatio    float64 `env:"TRACE_RATIO" envDefault:"1" doc:"The share of requests that are traced, from 0 to 1, such as 0.05. A request's traceparent header overrules it."`
}

func (t Telemetry) check(p problems) {
	_, _, err := net.SplitHostPort(t.MetricsListen)
	p.expect(t.MetricsListen == "" || err == nil, "METRICS_LISTEN", "give a host and a port, such as 127.0.0.1:9464")
	p.expect(t.OTLPURL == "" || isHTTP(t.OTLPURL), "OTLP_URL", "give an address such as http://collector:4318, without a user name")
	p.expect(t.TraceRatio >= 0 && t.TraceRatio <= 1, "TRACE_RATIO", "give a number from 0 to 1")
}
