package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) utilityNode(ctx context.Context, id value.ID) (value.Node, error) {
	switch id.Prefix() {
	case contract.UtilityPrefix:
		return r.contract(ctx, id)
	case utility.MeterPrefix:
		return asNode(r.meter(ctx, id))
	case utility.RegisterPrefix:
		return asNode(load(ctx, "register", r.services.Utility.RegistersByIDs, id))
	case utility.BillingUnitPrefix:
		return asNode(r.billingUnit(ctx, id))
	case utility.SupplyPointPrefix:
		return asNode(r.supplyPoint(ctx, id))
	default:
		return nil, nil
	}
}

func (r queryResolver) Tariffs(_ context.Context, division *string, customer *person.Kind) ([]*utility.Tariff, error) {
	return r.services.Utility.Offers(division, customer), nil
}

func (r queryResolver) Divisions(context.Context) ([]*utility.Division, error) {
	return r.services.Utility.Catalogue().Divisions(), nil
}

func (r operationResolver) MarketMessages(_ context.Context, op *operation.Operation) ([]*utility.MarketMessage, error) {
	return r.services.Utility.MarketMessages(op)
}

func (r utilityContractResolver) terms(ctx context.Context, c *utility.Contract) (utility.Terms, error) {
	terms, err := load(ctx, "terms", r.services.Utility.Terms, c.ID)
	return value.OrZero(terms), err
}

func (r utilityContractResolver) Holder(ctx context.Context, c *utility.Contract) (*person.Person, error) {
	return r.person(ctx, c.PersonID)
}

func (r utilityContractResolver) Status(_ context.Context, c *utility.Contract) (*contract.Status, error) {
	return new(c.LastSeen.On(r.services.Utility.Today())), nil
}

func (r utilityContractResolver) Division(ctx context.Context, c *utility.Contract) (*utility.Division, error) {
	terms, err := r.terms(ctx, c)
	return r.services.Utility.Catalogue().Division(terms.Division), err
}

func (r utilityContractResolver) Tariff(ctx context.Context, c *utility.Contract) (*utility.Tariff, error) {
	terms, err := r.terms(ctx, c)
	return r.services.Utility.TariffInForce(terms), err
}

func (r utilityContractResolver) Instalment(ctx context.Context, c *utility.Contract) (*value.Money, error) {
	terms, err := r.terms(ctx, c)
	return terms.Instalments.On(r.services.Utility.Today()), err
}

func (r utilityContractResolver) UpcomingTariffs(ctx context.Context, c *utility.Contract) ([]*utility.UpcomingTariff, error) {
	terms, err := r.terms(ctx, c)
	return r.services.Utility.UpcomingTariffs(terms), err
}

func (r utilityContractResolver) UpcomingInstalments(ctx context.Context, c *utility.Contract) ([]*utility.UpcomingInstalment, error) {
	terms, err := r.terms(ctx, c)
	return r.services.Utility.UpcomingInstalments(terms), err
}

func (r utilityContractResolver) Meters(ctx context.Context, c *utility.Contract) ([]*utility.Meter, error) {
	return load(ctx, "meters", r.services.Utility.Meters, c.ID)
}

func (r utilityContractResolver) BillingUnit(ctx context.Context, c *utility.Contract) (*utility.BillingUnit, error) {
	terms, err := r.terms(ctx, c)
	if err != nil {
		return nil, err
	}
	return r.billingUnit(ctx, terms.BillingUnitID)
}

func (r utilityContractResolver) SupplyPoint(ctx context.Context, c *utility.Contract) (*utility.SupplyPoint, error) {
	terms, err := r.terms(ctx, c)
	if err != nil {
		return nil, err
	}
	return r.supplyPoint(ctx, terms.SupplyPointID)
}
