package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) person(ctx context.Context, id value.ID) (*person.Person, error) {
	return load(ctx, "person", r.services.Persons.ByIDs, id)
}

func (r *Resolver) personNode(ctx context.Context, id value.ID) (value.Node, error) {
	switch id.Prefix() {
	case person.Prefix:
		return asNode(r.person(ctx, id))
	case person.AddressPrefix:
		return asNode(load(ctx, "address", r.services.Persons.AddressesByIDs, id))
	case person.BankAccountPrefix:
		return asNode(load(ctx, "bankAccount", r.services.Persons.BankAccountsByIDs, id))
	case person.ContactPrefix:
		return asNode(load(ctx, "contact", r.services.Persons.ContactsByIDs, id))
	default:
		return nil, nil
	}
}

func (r queryResolver) Me(ctx context.Context) (*person.Person, error) {
	if who := caller(ctx); who.IsStaff() && who.CustomerNumber != "" {
		return r.services.Persons.ByCustomerNumber(ctx, who, who.CustomerNumber)
	}
	return r.person(ctx, caller(ctx).PersonID)
}

func (r queryResolver) Person(ctx context.Context, id *value.ID, customerNumber *string) (*person.Person, error) {
	switch {
	case (id == nil) == (customerNumber == nil):
		return nil, value.BadInput("give exactly one of `id` and `customerNumber`")
	case id != nil:
		return r.person(ctx, *id)
	default:
		return r.services.Persons.ByCustomerNumber(ctx, caller(ctx), *customerNumber)
	}
}

func (r queryResolver) Persons(ctx context.Context, first *int, after *string, filter *person.Filter, order person.Order) (*value.Connection[*person.Person], error) {
	return listOrdered(ctx, r.services.Persons.List, filter, order, first, after)
}

func (r personPayloadResolver) Person(ctx context.Context, p *model.PersonPayload) (*person.Person, error) {
	return r.person(ctx, p.SubjectID())
}

func (r personResolver) Addresses(ctx context.Context, p *person.Person) ([]*person.Address, error) {
	return load(ctx, "addresses", r.services.Persons.Addresses, p.ID)
}

func (r personResolver) BankAccounts(ctx context.Context, p *person.Person) ([]*person.BankAccount, error) {
	return load(ctx, "bankAccounts", r.services.Persons.BankAccounts, p.ID)
}

func (r personResolver) Links(ctx context.Context, p *person.Person) ([]*person.Link, error) {
	return load(ctx, "links", r.services.Persons.Links, p.ID)
}

func (r personResolver) Contacts(ctx context.Context, p *person.Person) ([]*person.Contact, error) {
	return load(ctx, "contacts", r.services.Persons.Contacts, p.ID)
}

func (r personResolver) MergedInto(ctx context.Context, p *person.Person) (*person.Person, error) {
	return r.person(ctx, p.MergedIntoID)
}
