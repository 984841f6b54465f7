package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r queryResolver) ParkingSystem(ctx context.Context) (*parking.System, error) {
	return r.services.Parking.System(caller(ctx))
}

func (r queryResolver) ParkingContracts(ctx context.Context, first *int, after *string, filter *parking.ContractFilter) (*value.Connection[contract.Contract], error) {
	page, err := listFiltered(ctx, r.services.Parking.FindLinked, filter, first, after)
	if err != nil {
		return nil, err
	}
	return value.MapConnection(page, func(c *parking.Contract) contract.Contract { return c }), nil
}

func (r queryResolver) UnlinkedParkingContracts(ctx context.Context, first *int, after *string, filter *parking.ContractFilter) (*value.Connection[*parking.UnlinkedContract], error) {
	return listFiltered(ctx, r.services.Parking.FindUnlinked, filter, first, after)
}

func (r queryResolver) ParkingConsumers(ctx context.Context, first *int, after *string, filter *parking.ConsumerFilter) (*value.Connection[*parking.ConsumerMatch], error) {
	return listFiltered(ctx, r.services.Parking.FindConsumers, filter, first, after)
}

func (r queryResolver) ParkingInvoices(ctx context.Context, first *int, after *string, filter *parking.InvoiceFilter) (*value.Connection[*parking.InvoiceMatch], error) {
	return listFiltered(ctx, r.services.Parking.FindInvoices, filter, first, after)
}

func (r parkingConsumerMatchResolver) Consumer(ctx context.Context, m *parking.ConsumerMatch) (*parking.Consumer, error) {
	return r.consumer(ctx, m.ConsumerID)
}

func (r parkingConsumerMatchResolver) data(ctx context.Context, m *parking.ConsumerMatch) (parking.ConsumerData, error) {
	consumers, err := fetchValue(ctx, r.services.Parking.ConsumersOfMatch(m))
	return firstOf(consumers, func(c parking.ConsumerData) bool { return c.Number == m.Number }), err
}

func (r parkingConsumerMatchResolver) ValidFrom(ctx context.Context, m *parking.ConsumerMatch) (*value.Date, error) {
	data, err := r.data(ctx, m)
	return data.ValidFrom, err
}

func (r parkingConsumerMatchResolver) ValidUntil(ctx context.Context, m *parking.ConsumerMatch) (*value.Date, error) {
	data, err := r.data(ctx, m)
	return data.ValidUntil, err
}
