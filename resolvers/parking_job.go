package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r queryResolver) ParkingJobs(ctx context.Context, first *int, after *string, filter *parking.JobFilter) (*value.Connection[*parking.Job], error) {
	return paginate(first, after,
		func() ([]*parking.Job, error) {
			return r.services.Parking.FindJobs(ctx, caller(ctx), value.OrZero(filter))
		},
		func(job *parking.Job) int64 { return -job.Key })
}

func (r queryResolver) ParkingJob(ctx context.Context, number string) (*parking.Job, error) {
	return r.services.Parking.Job(ctx, caller(ctx), number)
}

func (r operationResolver) ParkingJob(_ context.Context, op *operation.Operation) (*parking.Job, error) {
	return r.services.Parking.JobOf(op)
}

func (r operationResolver) ParkingBatch(_ context.Context, op *operation.Operation) (*parking.Batch, error) {
	return r.services.Parking.BatchOf(op)
}
