package graph

import (
	"context"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// CustomerReads is what the loaders of one customer's query read: their rows are
// prefetched by the operation's read plan, and Trace records what the results depend on.
type CustomerReads struct {
	Trace    *cache.Trace
	prefetch *db.Prefetch
}

// NewCustomerReads must be called before anything is read.
func NewCustomerReads(ctx context.Context, log *event.Log, c *cache.Cache, person value.ID) *CustomerReads {
	_, trace := log.TraceRows(ctx, c, person)
	return &CustomerReads{trace, db.NewPrefetch(ctx, person, trace.Unchanged)}
}

// Context returns the context of one loader's batch.
func (r *CustomerReads) Context(ctx context.Context) context.Context {
	return r.prefetch.Context(watchVendorCalls(r.Trace.Context(ctx)))
}
