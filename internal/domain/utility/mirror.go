package utility

import (
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// MirrorPerson is Schleupen's person.Mirror.
func (s *Service) MirrorPerson(tx *event.Tx, check value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	if s.client == nil {
		return nil, nil
	}
	if created, ok := change.(person.Created); ok {
		checkHouseNumber(check.At("address"), created.Address)
		return one(s.createPerson.Step(newPerson{p.Identity(), created.Address})), nil
	}
	if known, err := s.knows(tx, p.ID); !known {
		return nil, err
	}
	switch change := change.(type) {
	case person.Updated:
		if change.Patch == (person.Patch{}) {
			return nil, nil
		}
		return one(s.updatePerson.Step(change.Patch)), nil
	case person.ContactSaved:
		return one(s.saveContact.Step(contactChange{change.Contact.ID, s.contactCodes[change.Contact.Kind], change.Contact.Value})), nil
	case person.ContactRemoved:
		return s.contactRemovalSteps(tx, change.Contact)
	case person.AddressAdded:
		checkHouseNumber(check.At("address"), change.Address.AddressInput)
		return one(s.addAddress.Step(addressChange{AddressID: change.Address.ID, Address: change.Address.AddressInput, KindCode: change.KindCode})), nil
	case person.AddressChanged:
		return s.moveSteps(tx, check, p, change)
	case person.BankAccountAdded:
		return one(s.changeAccount.Step(accountChangeOf(check.At("bankAccount"), change.Account, s.Today()))), nil
	case person.BankAccountChanged:
		return s.payFromSteps(tx, check, p, change.Account)
	case person.BankAccountEnded:
		return one(s.changeAccount.Step(accountEnd(check, change.Account, nil, *change.Account.ValidUntil))), nil
	default:
		return nil, nil
	}
}

func one(step operation.Step) []operation.Step { return []operation.Step{step} }

// forEachUnit makes a change once for each billing unit, or once without one,
// since Schleupen only adds an address or an account that is given no unit.
func forEachUnit(p *person.Person, units []*BillingUnit, change func(*unitRef) operation.Step) []operation.Step {
	if len(units) == 0 {
		return one(change(nil))
	}
	steps := make([]operation.Step, len(units))
	for i, unit := range units {
		steps[i] = change(unit.ref())
		steps[i].SubjectID, steps[i].Lane = unit.ID, p.ID
	}
	return steps
}
