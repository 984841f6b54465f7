package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r utilityContractResolver) earliest(ctx context.Context, c *utility.Contract, of func(utility.Agreement, value.Date) value.Date) (*value.Date, error) {
	terms, err := r.terms(ctx, c)
	if err != nil {
		return nil, err
	}
	holder, err := r.person(ctx, c.PersonID)
	if holder == nil {
		return nil, err
	}
	today := r.services.Utility.Today()
	return c.EndBy(of(utility.Agreement{Record: c.Record, Terms: terms, Holder: holder}, today), today), nil
}

func (r utilityContractResolver) EarliestLastDay(ctx context.Context, c *utility.Contract) (*value.Date, error) {
	return r.earliest(ctx, c, r.services.Utility.EarliestLastDay)
}

func (r utilityContractResolver) EarliestMoveOutDay(ctx context.Context, c *utility.Contract) (*value.Date, error) {
	return r.earliest(ctx, c, r.services.Utility.EarliestMoveOut)
}

func (r parkingContractResolver) EarliestLastDay(ctx context.Context, c *parking.Contract) (*value.Date, error) {
	holder, err := r.person(ctx, c.PersonID)
	if holder == nil {
		return nil, err
	}
	today := r.services.Utility.Today()
	return c.EndBy(r.services.Declarations.EarliestParkingDay(c.Record, holder, today), today), nil
}
