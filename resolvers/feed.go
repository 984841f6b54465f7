package resolvers

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/feed"
	"github.com/stadttor/stadttor/internal/platform/health"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r taskResolver) FeedEntry(ctx context.Context, t *task.Task) (*string, error) {
	if t.Kind != feed.UnreadableTask {
		return nil, nil
	}
	return load(ctx, "feed entry", r.services.Feeds.Contents, value.ID(t.Cause))
}

func (r vendorHealthResolver) FeedBehindSince(ctx context.Context, v *health.Vendor) (*time.Time, error) {
	return r.services.Feeds.BehindSince(ctx, v.Vendor)
}
