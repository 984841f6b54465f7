package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// contractOf gives a record the type of its kind.
func contractOf(record *contract.Record) contract.Contract {
	switch {
	case record == nil:
		return nil
	case record.Vendor == value.Entervo:
		return &parking.Contract{Record: record}
	default:
		return &utility.Contract{Record: record}
	}
}

func contractsOf(records *value.Connection[*contract.Record], err error) (*value.Connection[contract.Contract], error) {
	if err != nil {
		return nil, err
	}
	return value.MapConnection(records, contractOf), nil
}

func (r *Resolver) contract(ctx context.Context, id value.ID) (contract.Contract, error) {
	record, err := load(ctx, "contract", r.services.Contracts.ByIDs, id)
	return contractOf(record), err
}

func (r queryResolver) Contract(ctx context.Context, id value.ID) (contract.Contract, error) {
	return byName(ctx, r.services.Contracts.Configured(id), r.contract, id)
}

func (r queryResolver) Contracts(ctx context.Context, first *int, after *string, filter *contract.Filter, order contract.Order) (*value.Connection[contract.Contract], error) {
	return contractsOf(listOrdered(ctx, r.services.Contracts.List, filter, order, first, after))
}

func (r personResolver) Contracts(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[contract.Contract], error) {
	return contractsOf(loadPage(ctx, "contracts", r.services.Contracts.OfPersons, p.ID, first, after))
}

func (r subscriptionResolver) ContractUpdated(ctx context.Context, id value.ID) (<-chan contract.Contract, error) {
	updates, err := follow(ctx, r.services.Log, r.services.Contracts.Configured(id), r.contract, id)
	if err == nil && id.Prefix() == contract.ParkingPrefix {
		updates = r.polled(ctx, updates)
	}
	return updates, err
}

func (r contractPayloadResolver) Contract(ctx context.Context, p *model.ContractPayload) (contract.Contract, error) {
	return r.contract(ctx, p.SubjectID())
}
