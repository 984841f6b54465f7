package debit

import (
	"cmp"
	"context"
	"errors"
	"reflect"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgCustomerTaken = value.NewMessage("debit.customerTaken",
	"This person's customer at Micropayment is linked to another person.",
	"Der Micropayment-Kunde dieser Person ist mit einer anderen Person verknüpft.")

// payerKinds are the writes to a customer. Each overwrites a part of it, so it can be repeated.
// Out is the customer's id.
type payerKinds struct {
	address    *operation.Kind[micropayment.Address, string]
	contact    *operation.Kind[micropayment.ContactChange, string]
	account    *operation.Kind[payerAccount, string]
	parameters *operation.Kind[parameterChange, string]
}

func (s *Service) registerPayerKinds() payerKinds {
	return payerKinds{
		address: operation.Register(s.engine, &operation.Kind[micropayment.Address, string]{
			Name:       "micropayment.addressSet",
			Vendor:     value.Micropayment,
			Prepare:    prepareCustomer[micropayment.Address](s),
			Send:       sendToCustomer(s.client.SetAddress),
			Repeatable: true,
		}),
		contact: operation.Register(s.engine, &operation.Kind[micropayment.ContactChange, string]{
			Name:       "micropayment.contactDataSet",
			Vendor:     value.Micropayment,
			Prepare:    prepareCustomer[micropayment.ContactChange](s),
			Send:       sendToCustomer(s.client.SetContactData),
			Repeatable: true,
		}),
		account: operation.Register(s.engine, &operation.Kind[payerAccount, string]{
			Name:    "micropayment.bankaccountSet",
			Vendor:  value.Micropayment,
			Prepare: prepareCustomer[payerAccount](s),
			Send: sendToCustomer(func(ctx context.Context, customer string, in payerAccount) error {
				return s.setAccount(ctx, customer, in, "bankAccount.iban")
			}),
			Repeatable: true,
		}),
		parameters: operation.Register(s.engine, &operation.Kind[parameterChange, string]{
			Name:    "micropayment.customerSet",
			Vendor:  value.Micropayment,
			Prepare: prepareCustomer[parameterChange](s),
			Send: sendToCustomer(func(ctx context.Context, customer string, in parameterChange) error {
				return s.client.SetCustomerParams(ctx, customer, in.Params)
			}),
			Repeatable: true,
		}),
	}
}

// prepareCustomer returns a Prepare that creates the customer if needed.
func prepareCustomer[In any](s *Service) func(context.Context, *operation.Write[In, string]) error {
	return func(ctx context.Context, w *operation.Write[In, string]) (err error) {
		w.Out, err = s.ensureCustomer(ctx, w.Op.PersonID)
		return userError(err, "")
	}
}

// sendToCustomer turns a call about a customer into a Kind's Send.
func sendToCustomer[In any](call func(ctx context.Context, customer string, in In) error) func(context.Context, *operation.Write[In, string]) (operation.Verdict, error) {
	return func(ctx context.Context, w *operation.Write[In, string]) (operation.Verdict, error) {
		return operation.Done, userError(call(ctx, w.Out, w.In), "")
	}
}

// profile is what Micropayment is told about a person. A part that is nil is not known.
type profile struct {
	address *micropayment.Address
	contact *micropayment.ContactChange
}

func (s *Service) profileOf(r db.Reader, id value.ID) (known profile, err error) {
	p, err := person.Named(r, auth.Gateway, id, "")
	if err != nil {
		return known, err
	}
	address, err := p.MainAddress(r)
	if err != nil {
		return known, err
	}
	if address != nil {
		known.address = new(s.addressOf(p, address.AddressInput))
	}
	mainContacts, err := p.MainContacts(r)
	known.contact = value.OrNil(micropayment.ContactChange{
		Email: value.OrNil(mainContacts[person.Email]), Phone: value.OrNil(mainContacts[person.Phone]), Mobile: value.OrNil(mainContacts[person.Mobile]),
	})
	return known, err
}

// addressOf converts an address, with placeholders for missing fields that the classic generation requires.
func (s *Service) addressOf(p *person.Person, a person.AddressInput) micropayment.Address {
	remote := micropayment.Address{
		FirstName: value.OrZero(p.FirstName), Surname: p.Name, Street: a.Line(), PostalCode: a.PostalCode, City: a.City, Country: a.Country,
	}
	switch {
	case p.IsCompany() && s.sepa():
		remote.Company, remote.FirstName, remote.Surname = p.Identity().FullName(), "", ""
	case p.IsCompany():
		remote.FirstName, remote.Surname = "Firma", p.Identity().FullName()
	}
	if !s.sepa() {
		remote.FirstName, remote.Street = cmp.Or(remote.FirstName, "-"), cmp.Or(remote.Street, "-")
	}
	return remote
}

// ensureCustomer returns a person's customer at Micropayment, and creates it if
// there is none. Only a write in the person's lane may call it.
func (s *Service) ensureCustomer(ctx context.Context, id value.ID) (string, error) {
	for {
		customer, err := person.KeyAt(s.db.Read(ctx), id, value.Micropayment)
		if customer != "" || err != nil {
			return customer, err
		}
		if err := s.createCustomer(ctx, id); err != nil {
			return "", err
		}
	}
}

// createCustomer creates and links a customer, and is safe to repeat. It links only if the person has not
// changed meanwhile, because Mirror forwards no change until there is a link.
func (s *Service) createCustomer(ctx context.Context, id value.ID) error {
	customer := keyPrefix + id.Unique()
	sent, err := s.profileOf(s.db.Read(ctx), id)
	if err != nil {
		return err
	}
	if _, err := s.client.CreateCustomer(ctx, customer, nil); err != nil && !errors.Is(err, connectors.ErrDuplicate) {
		return err
	}
	if err := s.sendProfile(ctx, customer, sent); err != nil {
		return err
	}
	return s.log.UpdateFor(ctx, []value.ID{id}, func(tx *event.Tx) error {
		if now, err := s.profileOf(tx, id); err != nil || !reflect.DeepEqual(now, sent) {
			return err
		}
		if holder, err := person.WithKey(tx, value.Micropayment, customer); err != nil || holder != "" && holder != id {
			return cmp.Or[error](err, value.Refuse(value.Conflict, "", msgCustomerTaken))
		}
		person.Changed(tx, id)
		_, err := person.AddLink(tx, person.Link{Vendor: value.Micropayment, Key: customer, PersonID: id})
		return err
	})
}

// sendProfile sends address and contact data. It ignores refusals, since a debit needs neither.
func (s *Service) sendProfile(ctx context.Context, customer string, known profile) (err error) {
	if known.address != nil {
		err = ignoreRefusal(s.client.SetAddress(ctx, customer, *known.address))
	}
	if known.contact != nil && err == nil {
		err = ignoreRefusal(s.client.SetContactData(ctx, customer, *known.contact))
	}
	return err
}

func ignoreRefusal(err error) error {
	if connectors.ClassOf(err) == connectors.Refused {
		return nil
	}
	return err
}
