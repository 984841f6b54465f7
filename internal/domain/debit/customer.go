package debit

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const allPayersTag = "micropayment"

func payerTag(payer value.ID) string { return "micropayment:" + string(payer) }

// Forget invalidates all that is cached about a payer.
func Forget(tx *event.Tx, payer value.ID) { tx.Invalidate(payerTag(payer)) }

// Customer is a person as Micropayment holds them. Its parts are read through the cache.
type Customer struct {
	personID value.ID
	// Reference is the customer id at the vendor.
	Reference string
}

func (c *Customer) PersonID() value.ID { return c.personID }

// CustomerAccount is the account that Micropayment would debit.
type CustomerAccount struct {
	// IBAN is made of bank code and account number where Micropayment gives only those.
	IBAN     string
	BIC      *string
	Holder   *string
	BankName *string
	Barred   bool
	// PersonID is set for each read, like Age.
	PersonID value.ID
	Age
}

// MaskedIBAN is the IBAN for those who may not see it.
func (a *CustomerAccount) MaskedIBAN() string { return value.MaskIBAN(a.IBAN) }

// CustomerAddress is the name and address that Micropayment writes to.
type CustomerAddress struct {
	Company, FirstName, Surname       *string
	Street, PostalCode, City, Country *string
	Age
}

// CustomerContact is how Micropayment reaches a customer.
type CustomerContact struct {
	Email, Phone, Mobile *string
	Age
}

// Age is the part of a cached value that is set for each read.
type Age struct{ Freshness value.Freshness }

// SetFreshness says how old the value is.
func (a *Age) SetFreshness(f value.Freshness) { a.Freshness = f }

type customerCaches struct {
	account    *cache.Source[Customer, *CustomerAccount]
	address    *cache.Source[Customer, *CustomerAddress]
	contact    *cache.Source[Customer, *CustomerContact]
	parameters *cache.Source[Customer, *[]Parameter]
}

// CustomerIn returns the customer among the links that a caller may see, or nil.
func (s *Service) CustomerIn(links []*person.Link) *Customer {
	for _, link := range links {
		if link.Vendor == value.Micropayment && s.client != nil {
			return &Customer{link.PersonID, link.Key}
		}
	}
	return nil
}

// Account returns the cache reference to a customer's bank account.
func (s *Service) Account(c *Customer) cache.Ref[Customer, *CustomerAccount] {
	return s.caches.account.Ref(*c)
}

// Address returns the cache reference to a customer's address.
func (s *Service) Address(c *Customer) cache.Ref[Customer, *CustomerAddress] {
	return s.caches.address.Ref(*c)
}

// Contact returns the cache reference to a customer's contact data.
func (s *Service) Contact(c *Customer) cache.Ref[Customer, *CustomerContact] {
	return s.caches.contact.Ref(*c)
}

// Parameters returns the cache reference to a customer's free parameters. Show them through ParametersFor.
func (s *Service) Parameters(c *Customer) cache.Ref[Customer, *[]Parameter] {
	return s.caches.parameters.Ref(*c)
}

func (s *Service) newCustomerCaches(c *cache.Cache, ttl time.Duration) customerCaches {
	text := value.OrNil[string]
	return customerCaches{
		account: customerSource(c, ttl, "account", s.client.GetBankAccount, customerAccountOf),
		address: customerSource(c, ttl, "address", s.client.GetAddress, func(a micropayment.Address) CustomerAddress {
			return CustomerAddress{text(a.Company), text(a.FirstName), text(a.Surname), text(a.Street), text(a.PostalCode), text(a.City), text(a.Country), Age{}}
		}),
		contact: customerSource(c, ttl, "contact", s.client.GetContactData, func(d micropayment.ContactData) CustomerContact {
			return CustomerContact{text(d.Email), text(d.Phone), text(d.Mobile), Age{}}
		}),
		parameters: customerSource(c, ttl, "parameters", s.client.GetCustomerParams, parametersOf),
	}
}

// customerSource returns a cache source for a part of a customer. It never uses Redis, since
// even free parameters can hold bank numbers.
func customerSource[Theirs, Ours any](c *cache.Cache, ttl time.Duration, name string, get func(context.Context, string) (Theirs, error), translate func(Theirs) Ours) *cache.Source[Customer, *Ours] {
	return &cache.Source[Customer, *Ours]{
		Cache: c, Name: "micropayment." + name, TTL: ttl, LocalOnly: true,
		Tags: func(customer Customer) []string { return []string{payerTag(customer.personID), allPayersTag} },
		Fetch: func(ctx context.Context, customer Customer) (*Ours, error) {
			remote, err := get(ctx, customer.Reference)
			switch {
			case errors.Is(err, connectors.ErrNotFound):
				return nil, nil
			case err != nil:
				return nil, err
			default:
				return new(translate(remote)), nil
			}
		},
	}
}

func customerAccountOf(remote micropayment.BankAccount) CustomerAccount {
	iban := remote.IBAN
	if iban == "" && remote.BankCode != "" && (remote.Country == "" || remote.Country == "DE") {
		iban = value.NewIBAN("DE", fmt.Sprintf("%s%010s", remote.BankCode, remote.AccountNumber))
	}
	return CustomerAccount{
		IBAN: iban, BIC: value.OrNil(remote.BIC), Holder: value.OrNil(remote.Holder.Name),
		BankName: value.OrNil(remote.BankName), Barred: remote.BarStatus == micropayment.Barred,
	}
}
