package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/bill"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) billNode(ctx context.Context, id value.ID) (value.Node, error) {
	if id.Prefix() != bill.Prefix {
		return nil, nil
	}
	return asNode(load(ctx, "bill", r.services.Bills.ByIDs, id))
}

func (r personResolver) Bills(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*bill.Bill], error) {
	return loadPage(ctx, "bills", r.services.Bills.OfPersons, p.ID, first, after)
}

func (r billResolver) Person(ctx context.Context, b *bill.Bill) (*person.Person, error) {
	return r.person(ctx, b.PersonID)
}

func (r billResolver) Contract(ctx context.Context, b *bill.Bill) (contract.Contract, error) {
	return r.contract(ctx, b.ContractID)
}

func (r billResolver) DocumentURL(ctx context.Context, b *bill.Bill) (*string, error) {
	if !r.services.Bills.HasDocument(b) {
		return nil, nil
	}
	link, err := r.services.Links.Sign(ctx, b.ID)
	if err != nil {
		return nil, err
	}
	return &link.URL, nil
}
