package telemetry

import (
	"context"
	"strings"
	"sync"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// responseCache is the label of the cache of whole responses, beside the names of the vendor caches.
const responseCache = "responses"

// CountResponseCacheLookup notes whether a query was answered from the response cache.
func (t *Telemetry) CountResponseCacheLookup(ctx context.Context, found bool) {
	result := cache.Miss
	if found {
		result = cache.Hit
	}
	t.metrics.cacheReads.WithLabelValues(responseCache, string(result)).Inc()
	if trail.Traced(ctx) {
		trace.SpanFromContext(ctx).SetAttributes(attribute.String("stadttor.response_cache", string(result)))
	}
}

// CountError notes an error that a client is given.
func (t *Telemetry) CountError(ctx context.Context, code value.ErrorCode) {
	t.metrics.errors.WithLabelValues(string(code)).Inc()
	if code == value.CodeInternal || code == value.CodeVendorUnavailable {
		trail.Fail(trace.SpanFromContext(ctx), string(code))
	}
}

// Operation describes a GraphQL operation. Its name is missing, because the client chose it.
type Operation struct {
	// Type is query, mutation or subscription.
	Type string
	// Fields returns the schema's names of its root fields.
	Fields func() []string
	// Explain asks for its vendor calls and cache reads.
	Explain bool
}

// Execution follows one operation.
type Execution struct {
	telemetry *Telemetry
	// reads is nil unless metrics are served or an explanation was asked for.
	reads *cache.Counter

	mu sync.Mutex
	// explanation is nil unless it was asked for.
	explanation *Explanation
}

// Explanation lists a response's vendor calls and cache reads. Staff get it in the response's extensions.
type Explanation struct {
	RequestID   string       `json:"requestId"`
	TraceID     string       `json:"traceId,omitempty"`
	VendorCalls []VendorCall `json:"vendorCalls"`
	// Cache counts the vendor data items that were read, by their kind and by where they were found.
	Cache map[string]map[cache.Lookup]int `json:"cache"`
}

// VendorCall is a call that has ended.
type VendorCall struct {
	Vendor       string  `json:"vendor"`
	Operation    string  `json:"operation"`
	Outcome      outcome `json:"outcome"`
	Milliseconds float64 `json:"milliseconds"`
}

// Execute returns the context under which the operation must run.
func (t *Telemetry) Execute(ctx context.Context, op Operation) (context.Context, *Execution) {
	t.metrics.operations.WithLabelValues(op.Type).Inc()
	if trail.Traced(ctx) {
		span, fields := trace.SpanFromContext(ctx), op.Fields()
		span.SetName(strings.Join(append([]string{op.Type}, fields[:min(1, len(fields))]...), " "))
		span.SetAttributes(attribute.String("graphql.operation.type", op.Type), attribute.StringSlice("stadttor.fields", fields))
	}
	e := &Execution{telemetry: t}
	if t.options.Scraped || op.Explain {
		ctx, e.reads = cache.WithCounter(ctx)
	}
	if op.Explain {
		e.explanation = &Explanation{RequestID: trail.RequestID(ctx), TraceID: trail.TraceID(ctx)}
		e.Restart()
		ctx = connectors.WithObserver(ctx, e.observeCall)
	}
	return ctx, e
}

func (e *Execution) observeCall(_ context.Context, vendor, op string) func(error) {
	began := time.Now()
	return func(err error) {
		call := VendorCall{strings.ToUpper(vendor), op, outcomeOf(err), float64(time.Since(began).Microseconds()) / 1000}
		e.mu.Lock()
		defer e.mu.Unlock()
		e.explanation.VendorCalls = append(e.explanation.VendorCalls, call)
	}
}

// Answered is called with each response. It returns all that the operation has
// taken so far, or nil if that was not asked for.
func (e *Execution) Answered() *Explanation {
	reads := e.reads.Drain()
	for read, count := range reads {
		e.telemetry.metrics.cacheReads.WithLabelValues(read.Source, string(read.Lookup)).Add(float64(count))
	}
	if e.explanation == nil {
		return nil
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	for read, count := range reads {
		if e.explanation.Cache[read.Source] == nil {
			e.explanation.Cache[read.Source] = map[cache.Lookup]int{}
		}
		e.explanation.Cache[read.Source][read.Lookup] += count
	}
	return new(*e.explanation)
}

// Restart forgets what was taken so far, for a subscription's next event.
func (e *Execution) Restart() {
	e.reads.Reset()
	if e.explanation != nil {
		e.mu.Lock()
		defer e.mu.Unlock()
		e.explanation.VendorCalls, e.explanation.Cache = []VendorCall{}, map[string]map[cache.Lookup]int{}
	}
}
