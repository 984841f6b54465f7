package debit

import (
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxAddressPart is not the vendor's limit. It only has to exceed the person package's.
const maxAddressPart = 200

// Mirror is Micropayment's person.Mirror. It forwards changes to persons who have a customer there.
func (s *Service) Mirror(tx *event.Tx, check value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	if s.client == nil {
		return nil, nil
	}
	if customer, err := person.KeyAt(tx, p.ID, value.Micropayment); customer == "" {
		return nil, err
	}
	switch change := change.(type) {
	case person.AddressChanged:
		return s.mirrorAddress(check, p, change.Address), nil
	case person.Updated:
		if change.Previous.FullName() == p.Identity().FullName() {
			return nil, nil
		}
		// Micropayment keeps the name with the address.
		address, err := p.MainAddress(tx)
		if address == nil {
			return nil, err
		}
		return s.mirrorAddress(check, p, address.AddressInput), nil
	case person.ContactSaved:
		return s.mirrorContact(tx, check, p, change.Contact.Kind)
	case person.ContactRemoved:
		return s.mirrorContact(tx, check, p, change.Contact.Kind)
	case person.BankAccountChanged:
		s.checkAccount(check.At("bankAccount"), "iban", "holder", p, change.Account)
		remote, err := s.accountOf(tx, p, change.Account)
		return []operation.Step{inPayerLane(p.ID, s.payer.account.Step(remote))}, err
	default:
		return nil, nil
	}
}

func (s *Service) mirrorAddress(check value.Check, p *person.Person, a person.AddressInput) []operation.Step {
	s.checkText(check, "name", new(p.Identity().FullName()), 2*maxAddressPart)
	at := check.At("address")
	s.checkText(at, "street", a.Street, maxAddressPart)
	s.checkText(at, "houseNumber", a.HouseNumber, maxAddressPart)
	s.checkText(at, "poBox", a.POBox, maxAddressPart)
	s.checkVerbatim(at, "postalCode", &a.PostalCode, maxAddressPart)
	s.checkText(at, "city", &a.City, maxAddressPart)
	return []operation.Step{inPayerLane(p.ID, s.payer.address.Step(s.addressOf(p, a)))}
}

// mirrorContact sends the person's current contact of that kind, or clears it.
func (s *Service) mirrorContact(tx *event.Tx, check value.Check, p *person.Person, kind person.ContactKind) ([]operation.Step, error) {
	mainContacts, err := p.MainContacts(tx)
	text := mainContacts[kind]
	var change micropayment.ContactChange
	switch kind {
	case person.Email:
		change.Email = &text
	case person.Phone:
		change.Phone = &text
	case person.Mobile:
		change.Mobile = &text
	default:
		return nil, err
	}
	s.checkVerbatim(check, "value", &text, maxEmail)
	return []operation.Step{inPayerLane(p.ID, s.payer.contact.Step(change))}, err
}
