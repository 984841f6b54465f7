package telemetry

import (
	"context"
	"errors"
	"strings"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
)

// outcome is how a vendor call ended.
type outcome string

const (
	answered outcome = "OK"
	refused  outcome = "REFUSED"
	denied   outcome = "DENIED"
	notSent  outcome = "NOT_SENT"
	heldBack outcome = "HELD_BACK"
	unknown  outcome = "UNKNOWN"
)

func outcomeOf(err error) outcome {
	switch {
	case err == nil:
		return answered
	case errors.Is(err, connectors.ErrBreakerOpen), errors.Is(err, connectors.ErrPaused):
		return heldBack
	}
	switch connectors.ClassOf(err) {
	case connectors.Refused:
		return refused
	case connectors.Denied:
		return denied
	case connectors.NotSent:
		return notSent
	default:
		return unknown
	}
}

func (t *Telemetry) observeCall(ctx context.Context, vendor, op string) func(error) {
	began, label := time.Now(), strings.ToUpper(vendor)
	_, span := trail.Start(ctx, vendor+" "+op, trace.WithSpanKind(trace.SpanKindClient))
	return func(err error) {
		ended := outcomeOf(err)
		t.metrics.calls.WithLabelValues(label, op, string(ended)).Inc()
		if ended != heldBack {
			t.metrics.callTime.WithLabelValues(label, op).Observe(time.Since(began).Seconds())
		}
		span.SetAttributes(attribute.String("stadttor.vendor", label), attribute.String("stadttor.outcome", string(ended)))
		if failure, ok := errors.AsType[*connectors.Error](err); ok && failure.Status != 0 {
			span.SetAttributes(attribute.Int("http.response.status_code", failure.Status))
		}
		// A refusal, such as "not found", is an answer.
		if ended != answered && ended != refused {
			trail.Fail(span, string(ended))
		}
		span.End()
	}
}
