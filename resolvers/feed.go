package resolvers

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/graph/executor"
	"github.com/stadttor/stadttor/internal/model"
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

func (r mutationResolver) ReplayFeedEntry(ctx context.Context, in feed.ReplayInput, key string) (*model.OperationPayload, error) {
	return payload[model.OperationPayload](r.services.Feeds.Replay(ctx, caller(ctx), in, key))
}

type vendorHealthResolver struct{ *Resolver }

func (r *Resolver) VendorHealth() executor.VendorHealthResolver { return vendorHealthResolver{r} }

func (r vendorHealthResolver) FeedBehindSince(ctx context.Context, v *health.Vendor) (*time.Time, error) {
	return r.services.Feeds.Behind(ctx, v.Vendor)
}
