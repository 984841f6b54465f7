package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/graph/executor"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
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

func (r mutationResolver) ChangeCreditreformPassword(ctx context.Context, in credit.ChangePasswordInput, key string) (*model.OperationPayload, error) {
	return payload[model.OperationPayload](r.services.Credit.ChangePassword(ctx, caller(ctx), in, key))
}

type creditCompanyResolver struct{ *Resolver }

func (r *Resolver) CreditCompany() executor.CreditCompanyResolver { return creditCompanyResolver{r} }

func (r creditCompanyResolver) Person(ctx context.Context, c *credit.Company) (*person.Person, error) {
	return r.person(ctx, c.PersonID)
}
