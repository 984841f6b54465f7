// Package trail ties work to the request that caused it, in logs and in traces.
// Everything travels in the context, so code that runs without it needs no set-up.
package trail

import (
	"context"
	"crypto/rand"
	"encoding/hex"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"
	"go.opentelemetry.io/otel/trace/noop"
)

const traceParent = "traceparent"

type (
	tracerKey    struct{}
	requestIDKey struct{}
)

// noSpan stands in wherever nothing is traced.
var noSpan trace.Span = noop.Span{}

// WithTracer turns tracing on for all work under the context.
func WithTracer(ctx context.Context, tracer trace.Tracer) context.Context {
	return context.WithValue(ctx, tracerKey{}, tracer)
}

// NewRequestID returns 32 random hex digits.
func NewRequestID() string {
	var random [16]byte
	var digits [32]byte
	_, _ = rand.Read(random[:]) // It never fails.
	hex.Encode(digits[:], random[:])
	return string(digits[:])
}

// WithRequestID names the request that the work under the context serves.
func WithRequestID(ctx context.Context, id string) context.Context {
	return context.WithValue(ctx, requestIDKey{}, id)
}

// RequestID returns "" outside a request.
func RequestID(ctx context.Context) string {
	id, _ := ctx.Value(requestIDKey{}).(string)
	return id
}

// Traced reports whether the work under the context is part of a trace that is kept.
func Traced(ctx context.Context) bool { return trace.SpanContextFromContext(ctx).IsSampled() }

// TraceID returns "" unless the work is traced.
func TraceID(ctx context.Context) string {
	if !Traced(ctx) {
		return ""
	}
	return trace.SpanContextFromContext(ctx).TraceID().String()
}

// Start begins a span within a trace, and does nothing outside one. Neither its
// name nor an attribute may hold anything that a caller or a vendor wrote.
func Start(ctx context.Context, name string, options ...trace.SpanStartOption) (context.Context, trace.Span) {
	tracer, ok := ctx.Value(tracerKey{}).(trace.Tracer)
	if !ok || !Traced(ctx) {
		return ctx, noSpan
	}
	return tracer.Start(ctx, name, options...)
}

// Fail marks a span with the kind of its failure. An error's own text stays out.
func Fail(span trace.Span, kind string) {
	span.SetAttributes(attribute.String("error.type", kind))
	span.SetStatus(codes.Error, kind)
}

// Origin is what another process needs to go on with a request's work.
type Origin struct {
	RequestID string
	// TraceParent is in the form of the W3C's header, or empty.
	TraceParent string
}

// OriginOf returns the origin of the work under the context.
func OriginOf(ctx context.Context) Origin {
	carrier := propagation.MapCarrier{}
	propagation.TraceContext{}.Inject(ctx, carrier)
	return Origin{RequestID(ctx), carrier[traceParent]}
}

// Resume goes on with the origin's trace, or begins one if it has none.
func (o Origin) Resume(ctx context.Context, name string, kind trace.SpanKind) (context.Context, trace.Span) {
	ctx = WithRequestID(ctx, o.RequestID)
	tracer, ok := ctx.Value(tracerKey{}).(trace.Tracer)
	if !ok {
		return ctx, noSpan
	}
	ctx = trace.ContextWithSpanContext(ctx, trace.SpanContext{})
	ctx = propagation.TraceContext{}.Extract(ctx, propagation.MapCarrier{traceParent: o.TraceParent})
	return tracer.Start(ctx, name, trace.WithSpanKind(kind), trace.WithAttributes(attribute.String("stadttor.request.id", o.RequestID)))
}
