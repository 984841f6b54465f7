package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) parkingNode(ctx context.Context, id value.ID) (value.Node, error) {
	switch id.Prefix() {
	case contract.ParkingPrefix:
		return r.contract(ctx, id)
	case parking.ConsumerPrefix:
		return asNode(r.consumer(ctx, id))
	case parking.InvoicePrefix:
		return asNode(r.invoice(ctx, id))
	default:
		return nil, nil
	}
}

// parkingParent returns the contract that an id includes, or nil if the caller may not see it.
func (r *Resolver) parkingParent(ctx context.Context, prefix value.Prefix, id value.ID) (*parking.Contract, error) {
	parent, _, _ := prefix.Split(id)
	found, err := r.contract(ctx, parent)
	c, _ := found.(*parking.Contract)
	return c, err
}

func (r parkingContractResolver) Holder(ctx context.Context, c *parking.Contract) (*person.Person, error) {
	return r.person(ctx, c.PersonID)
}

func (r parkingContractResolver) standing(ctx context.Context, c *parking.Contract) (contract.Standing, error) {
	summary, err := fetch(ctx, r.services.Parking.Summary(c))
	return r.services.Parking.Standing(c, summary.Value), err
}

func (r parkingContractResolver) Status(ctx context.Context, c *parking.Contract) (*contract.Status, error) {
	standing, err := r.standing(ctx, c)
	return &standing.Status, err
}

func (r parkingContractResolver) ValidFrom(ctx context.Context, c *parking.Contract) (*value.Date, error) {
	standing, err := r.standing(ctx, c)
	return standing.ValidFrom, err
}

func (r parkingContractResolver) ValidUntil(ctx context.Context, c *parking.Contract) (*value.Date, error) {
	standing, err := r.standing(ctx, c)
	return standing.ValidUntil, err
}

func (r parkingContractResolver) Name(ctx context.Context, c *parking.Contract) (*string, error) {
	return fetchField(ctx, r.services.Parking.Summary(c), func(s *parking.Summary) *string { return &s.Name })
}

func (r parkingContractResolver) Freshness(ctx context.Context, c *parking.Contract) (*value.Freshness, error) {
	return fetchFreshness(ctx, r.services.Parking.Summary(c))
}

func (r parkingContractResolver) Consumers(ctx context.Context, c *parking.Contract, first *int, after *string) (*value.Connection[*parking.Consumer], error) {
	return paginate(first, after,
		func() ([]*parking.Consumer, error) {
			consumers, err := fetchList(ctx, r.services.Parking.Consumers(c), c.Consumer)
			for _, consumer := range consumers {
				consumer.InList = len(consumers) > 1
			}
			return consumers, err
		},
		func(consumer *parking.Consumer) int { return consumer.Number })
}

func (r parkingContractResolver) Invoices(ctx context.Context, c *parking.Contract, first *int, after *string) (*value.Connection[*parking.Invoice], error) {
	return paginate(first, after,
		func() ([]*parking.Invoice, error) {
			return fetchList(ctx, r.services.Parking.Invoices(c), c.Invoice)
		},
		func(invoice *parking.Invoice) int64 { return -invoice.Key })
}

// Details uses the details that came with the summary, so that a contract read alone costs one call.
func (r parkingContractResolver) Details(ctx context.Context, c *parking.Contract) (*parking.Details, error) {
	summary, err := fetch(ctx, r.services.Parking.Summary(c))
	if summary.Value == nil || summary.Value.Details != nil {
		return value.OrZero(summary.Value).Details, err
	}
	return fetchValue(ctx, r.services.Parking.Details(c))
}

func (r parkingContractResolver) FreeFacilities(ctx context.Context, c *parking.Contract) ([]*parking.FreeFacility, error) {
	return fetchValue(ctx, r.services.Parking.FreeFacilities(c))
}
