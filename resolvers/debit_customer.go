package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r personResolver) DebitCustomer(ctx context.Context, p *person.Person) (*debit.Customer, error) {
	links, err := r.Links(ctx, p)
	return r.services.Debits.CustomerIn(links), err
}

func (r queryResolver) BankName(ctx context.Context, iban, bankCode, bic *string) (*string, error) {
	return r.services.Debits.BankName(ctx, caller(ctx), iban, bankCode, bic)
}

func (r queryResolver) DebitAccountCheck(ctx context.Context, iban string, bic *string) (*debit.AccountCheck, error) {
	return r.services.Debits.CheckAccount(ctx, caller(ctx), iban, bic)
}

func (r debitCustomerResolver) BankAccount(ctx context.Context, c *debit.Customer) (*debit.CustomerAccount, error) {
	account, err := fetchCustomerPart(ctx, r.services.Debits.Account(c))
	if account != nil {
		account.PersonID = c.PersonID()
	}
	return account, err
}

func (r debitCustomerResolver) Address(ctx context.Context, c *debit.Customer) (*debit.CustomerAddress, error) {
	return fetchCustomerPart(ctx, r.services.Debits.Address(c))
}

func (r debitCustomerResolver) Contact(ctx context.Context, c *debit.Customer) (*debit.CustomerContact, error) {
	return fetchCustomerPart(ctx, r.services.Debits.Contact(c))
}

func (r debitCustomerResolver) Parameters(ctx context.Context, c *debit.Customer) ([]*debit.Parameter, error) {
	return fetchField(ctx, r.services.Debits.Parameters(c), func(all *[]debit.Parameter) []*debit.Parameter {
		return debit.ParametersFor(caller(ctx), *all)
	})
}

// fetchCustomerPart returns a copy of a shared item, with its age.
func fetchCustomerPart[T any, P interface {
	*T
	SetFreshness(value.Freshness)
}](ctx context.Context, ref cache.Ref[debit.Customer, P]) (P, error) {
	item, err := fetch(ctx, ref)
	if err != nil || item.Value == nil {
		return nil, err
	}
	part := P(new(*item.Value))
	part.SetFreshness(freshnessOf(item))
	return part, nil
}
