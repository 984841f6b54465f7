package resolvers

import (
	"context"

	"go.opentelemetry.io/otel/attribute"

	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
)

// runBatch runs a loader's batch, in a span of its own where the request is traced.
func runBatch[K comparable, V any](ctx context.Context, id loaderKey, keys []K, batch func(context.Context, []K) (map[K]V, error)) (map[K]V, error) {
	if !trail.Traced(ctx) {
		return batch(ctx, keys)
	}
	ctx, span := trail.Start(ctx, "load "+id.name)
	defer span.End()
	span.SetAttributes(attribute.Int("stadttor.keys", len(keys)))
	values, err := batch(ctx, keys)
	if err != nil {
		trail.Fail(span, "FAILED")
	}
	return values, err
}
