package utility

import (
	"errors"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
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
		unfit := value.NewCheck()
		checkName(unfit, &p.Name, p.FirstName, p.NameDetails)
		checkPersonAddress(unfit, created.Address)
		return one(s.createPerson.Step(newPerson{p.Identity(), created.Address})), leaveToStaff(tx, unfit, p.ID, p.ID, created)
	}
	if known, err := s.knows(tx, p.ID); !known {
		return nil, err
	}
	switch change := change.(type) {
	case person.Updated:
		if change.Patch == (person.Patch{}) {
			return nil, nil
		}
		checkName(check, change.Patch.Name, change.Patch.FirstName, change.Patch.NameDetails)
		return one(s.updatePerson.Step(change.Patch)), nil
	case person.ContactSaved:
		check.OptionalText("value", &change.Contact.Value, schleupen.MaxContactNumber)
		step := s.saveContact.Step(contactChange{change.Contact.ID, s.contactCodes[change.Contact.Kind], change.Contact.Value})
		if change.Previous == "" {
			return one(step), nil
		}
		return one(step), s.requireContactKey(tx, change.Contact)
	case person.ContactRemoved:
		return one(s.removeContact.Step(contactRemoval{change.Contact.ID})), s.requireContactKey(tx, change.Contact)
	case person.AddressAdded:
		checkPersonAddress(check, change.Address.AddressInput)
		return one(s.addAddress.Step(addressChange{AddressID: change.Address.ID, Address: change.Address.AddressInput, KindCode: change.KindCode})), nil
	case person.AddressChanged:
		return s.moveSteps(tx, check, p, change)
	case person.BankAccountAdded:
		return one(s.changeAccount.Step(accountChangeOf(check.At("bankAccount"), change.Account, s.Today()))), nil
	case person.BankAccountEnded:
		return one(s.changeAccount.Step(accountEnd(check, change.Account, nil, *change.Account.ValidUntil))), nil
	case person.BankAccountChanged, person.MandateEnded, person.MandateRecorded:
		return s.payerSteps(tx, check, p, change)
	default:
		return nil, nil
	}
}

func (s *Service) payerSteps(tx *event.Tx, check value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	if err := s.noteMissed(tx, p.ID, change); err != nil {
		return nil, err
	}
	paying, err := s.newPayer(tx, check, p.ID, db.Cond{})
	if err != nil {
		return nil, err
	}
	switch change := change.(type) {
	case person.BankAccountChanged:
		err = paying.changeAccount(tx, change)
	case person.MandateEnded:
		err = paying.stopDebits(tx, change.Account, true)
	case person.MandateRecorded:
		paying.resumeDebits(change)
	}
	return paying.steps, err
}

// leaveToStaff opens a task for a change if check has an error.
func leaveToStaff(tx *event.Tx, check value.Check, personID, subjectID value.ID, change person.Change) error {
	userErrors, ok := errors.AsType[value.UserErrors](check.Err())
	if !ok {
		return nil
	}
	manual := person.ManualChange{Vendor: value.Schleupen, PersonID: personID, SubjectID: subjectID}
	return manual.Open(tx, append(person.Describe(change), person.ReasonsOf(userErrors)...)...)
}

func one(step operation.Step) []operation.Step { return []operation.Step{step} }
