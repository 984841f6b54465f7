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
		limitCheck := value.NewCheck()
		checkName(limitCheck, &p.Name, p.FirstName, p.NameDetails)
		checkPersonAddress(limitCheck, created.Address)
		return asSteps(s.createPerson.Step(newPerson{p.Identity(), created.Address})), leaveToStaff(tx, limitCheck, p.ID, p.ID, created)
	}
	if known, err := s.personExists(tx, p.ID); !known {
		return nil, err
	}
	switch change := change.(type) {
	case person.Updated:
		if change.Patch == (person.Patch{}) {
			return nil, nil
		}
		checkName(check, change.Patch.Name, change.Patch.FirstName, change.Patch.NameDetails)
		return asSteps(s.updatePerson.Step(change.Patch)), nil
	case person.ContactSaved:
		check.OptionalText("value", &change.Contact.Value, schleupen.MaxContactNumber)
		step := s.saveContact.Step(contactChange{change.Contact.ID, s.contactCodes[change.Contact.Kind], change.Contact.Value})
		if change.Previous == "" {
			return asSteps(step), nil
		}
		return asSteps(step), s.requireContactKey(tx, change.Contact)
	case person.ContactRemoved:
		return asSteps(s.removeContact.Step(contactRemoval{change.Contact.ID})), s.requireContactKey(tx, change.Contact)
	case person.AddressAdded:
		checkPersonAddress(check, change.Address.AddressInput)
		return asSteps(s.addAddress.Step(addressChange{AddressID: change.Address.ID, Address: change.Address.AddressInput, KindCode: change.KindCode})), nil
	case person.AddressChanged:
		return s.moveSteps(tx, check, p, change)
	case person.BankAccountAdded:
		return asSteps(s.changeAccount.Step(accountChangeOf(check.At("bankAccount"), change.Account, s.Today()))), nil
	case person.BankAccountEnded:
		return asSteps(s.changeAccount.Step(accountEnd(check, change.Account, nil, *change.Account.ValidUntil))), nil
	case person.BankAccountChanged, person.MandateEnded, person.MandateRecorded:
		return s.accountSteps(tx, check, p, change)
	default:
		return nil, nil
	}
}

func (s *Service) accountSteps(tx *event.Tx, check value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	if err := s.recordMissed(tx, p.ID, change); err != nil {
		return nil, err
	}
	planner, err := s.newAccountPlanner(tx, check, p.ID, db.Cond{})
	if err != nil {
		return nil, err
	}
	switch change := change.(type) {
	case person.BankAccountChanged:
		err = planner.changeAccount(tx, change)
	case person.MandateEnded:
		err = planner.stopDebits(tx, change.Account, true)
	case person.MandateRecorded:
		planner.resumeDebits(change)
	}
	return planner.steps, err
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

func asSteps(step operation.Step) []operation.Step { return []operation.Step{step} }
