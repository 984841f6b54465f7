package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/feed"
	"github.com/stadttor/stadttor/internal/platform/health"
)

func (r queryResolver) Vendors(ctx context.Context) ([]*health.Vendor, error) {
	report, err := r.services.Health.Report(ctx, caller(ctx))
	for _, v := range report.Vendors {
		since, err := r.services.Feeds.BehindSince(ctx, v.Vendor)
		if err != nil {
			return nil, err
		}
		if since != nil && v.Status == health.Up {
			v.Status = feed.VendorBehind
		}
	}
	return report.Vendors, err
}
