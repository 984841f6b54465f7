package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) meter(ctx context.Context, id value.ID) (*utility.Meter, error) {
	return load(ctx, "meter", r.services.Utility.MetersByIDs, id)
}

func (r meterPayloadResolver) Meter(ctx context.Context, p *model.MeterPayload) (*utility.Meter, error) {
	return r.meter(ctx, p.SubjectID())
}

func (r meterResolver) Contract(ctx context.Context, m *utility.Meter) (*utility.Contract, error) {
	found, err := r.contract(ctx, m.ContractID)
	supply, _ := found.(*utility.Contract)
	return supply, err
}

func (r meterResolver) Registers(ctx context.Context, m *utility.Meter) ([]*utility.Register, error) {
	return load(ctx, "registers", r.services.Utility.Registers, m.ID)
}

func (r meterRegisterResolver) LastReading(ctx context.Context, register *utility.Register) (*utility.Reading, error) {
	return load(ctx, "lastReading", r.services.Utility.LastReadings, register.ID)
}

func (r meterRegisterResolver) Readings(ctx context.Context, register *utility.Register, first *int, after *string) (*value.Connection[*utility.Reading], error) {
	return loadPage(ctx, "readings", r.services.Utility.Readings, register.ID, first, after)
}
