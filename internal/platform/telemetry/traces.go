package telemetry

import (
	"context"
	"log/slog"
	"net/url"
	"strings"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
)

const serviceName = "stadttor"

func newTraces(ctx context.Context, options Options) (*sdktrace.TracerProvider, error) {
	address, err := url.Parse(options.CollectorURL)
	if err != nil {
		return nil, err
	}
	if strings.Trim(address.Path, "/") == "" {
		address.Path = "/v1/traces"
	}
	exporter, err := otlptracehttp.New(ctx, otlptracehttp.WithEndpointURL(address.String()))
	if err != nil {
		return nil, err
	}
	service, err := resource.New(ctx,
		resource.WithAttributes(attribute.String("service.name", serviceName), attribute.String("service.version", options.Version)),
		resource.WithHost(), resource.WithFromEnv())
	if err != nil {
		return nil, err
	}
	return sdktrace.NewTracerProvider(
		sdktrace.WithResource(service),
		sdktrace.WithSampler(sdktrace.ParentBased(sdktrace.TraceIDRatioBased(options.TraceRatio))),
		sdktrace.WithBatcher(&loggedExporter{SpanExporter: exporter, logger: options.Logger}),
	), nil
}

// loggedExporter logs an outage once. The library would print each failure, and not as JSON.
type loggedExporter struct {
	sdktrace.SpanExporter
	logger *slog.Logger
	// failing needs no lock: the batcher exports one batch at a time.
	failing bool
}

func (e *loggedExporter) ExportSpans(ctx context.Context, spans []sdktrace.ReadOnlySpan) error {
	err := e.SpanExporter.ExportSpans(ctx, spans)
	if err != nil && !e.failing {
		e.logger.Warn("the collector does not take traces; they are dropped until it does", "error", err)
	}
	e.failing = err != nil
	return nil
}
