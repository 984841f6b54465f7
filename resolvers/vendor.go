package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/health"
)

func (r queryResolver) Vendors(ctx context.Context) ([]*health.Vendor, error) {
	report, err := r.services.Health.Report(ctx, caller(ctx))
	return report.Vendors, err
}
