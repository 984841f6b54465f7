package connectors

import "context"

type lowPriorityKey struct{}

// WithLowPriority marks reads that must leave room for others. Together they
// take at most half of Options.MaxConcurrent.
func WithLowPriority(ctx context.Context) context.Context {
	return context.WithValue(ctx, lowPriorityKey{}, true)
}

// IsLowPriority reports whether a context comes from WithLowPriority.
func IsLowPriority(ctx context.Context) bool { return ctx.Value(lowPriorityKey{}) != nil }

// acquireLowPrioritySlot queues a low-priority read, and does nothing for other calls. The wait has its own
// timeout: if it used up the call's, a long queue would open the breaker for everyone.
func (c *Client) acquireLowPrioritySlot(ctx context.Context, request Request) (done func(), err error) {
	if request.Write || !IsLowPriority(ctx) {
		return func() {}, nil
	}
	ctx, cancel := context.WithTimeout(ctx, c.options.Timeout)
	defer cancel()
	return c.lowPrioritySlots.acquire(ctx)
}
