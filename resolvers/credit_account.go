package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/domain/person"
)

func (r queryResolver) CreditreformAccount(ctx context.Context) (*credit.Account, error) {
	ref, err := r.services.Credit.Account(caller(ctx))
	if err != nil {
		return nil, err
	}
	account, err := fetch(ctx, ref)
	return account.Value, err
}

func (r queryResolver) CreditCompanies(ctx context.Context, in credit.SearchInput) (*credit.SearchResult, error) {
	return r.services.Credit.Search(ctx, caller(ctx), in)
}

func (r creditCompanyResolver) Person(ctx context.Context, c *credit.Company) (*person.Person, error) {
	return r.person(ctx, c.PersonID)
}
