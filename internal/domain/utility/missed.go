package utility

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgUnitUnknown = value.NewMessage("utility.unitUnknown",
	"The contract's billing unit is not known. The gateway sends the change once an import names it.",
	"Die Rechnungseinheit des Vertrags ist nicht bekannt. Das Gateway sendet die Änderung, sobald ein Import sie nennt.")

// catchUp records the changes that a contract's billing unit still has to get. Schleupen sets a unit up only when the
// application completes, weeks later, and a new unit's number comes only with the next import.
type catchUp struct {
	contractID, personID value.ID
	// applied is the invoicing data of the application, or nil for an imported contract.
	applied *invoicing
	// newUnit is set until the application's data has been stored in the gateway's row for the unit.
	newUnit bool
	// joined is set where the application named a unit that exists.
	joined                       bool
	missedAddress, missedAccount bool
}

// invoicing is the part of an application that sets its billing unit up.
type invoicing struct {
	InvoiceAddress person.AddressInput `json:"invoiceAddress"`
	Recipient      *person.Identity    `json:"recipient,omitzero"`
	BankAccountID  value.ID            `json:"bankAccountId,omitzero"`
}

func (a application) invoicing() *invoicing {
	return &invoicing{a.InvoiceAddress, a.Recipient, a.BankAccountID}
}

func (i *invoicing) applyTo(unit *BillingUnit, from value.Date, sequence int64) {
	unit.setInvoiceAddress(&i.InvoiceAddress, sequence)
	if i.Recipient != nil {
		unit.recipientID, unit.InvoiceRecipientName = "", new(i.Recipient.DisplayName())
	}
	if i.BankAccountID != "" {
		unit.assignments.put(Assignment{BankAccountID: i.BankAccountID, ValidFrom: from}, sequence)
	}
}

var catchUps = db.NewTable("unit_catch_ups", func(c *catchUp) []db.Column {
	return []db.Column{
		db.Col("contract_id", &c.contractID),
		db.Col("person_id", &c.personID),
		db.JSON("applied", &c.applied),
		db.Col("new_unit", &c.newUnit),
		db.Col("joined", &c.joined),
		db.Col("missed_address", &c.missedAddress),
		db.Col("missed_account", &c.missedAccount),
	}
})

// The topics of the tasks for what a unit has missed.
const (
	addressTopic = "unit-address"
	accountTopic = "unit-account"
)

func (c *catchUp) manualChange(topic string) person.ManualChange {
	return person.ManualChange{Vendor: value.Schleupen, PersonID: c.personID, SubjectID: c.contractID, Topic: topic}
}

// markMissed marks a change as missed, and returns its topic, or "" if it does not concern the unit.
func (c *catchUp) markMissed(change person.Change) (topic string) {
	applied := value.OrZero(c.applied)
	switch change := change.(type) {
	case person.AddressChanged:
		if applied.Recipient == nil && (c.missedAddress || !reflect.DeepEqual(applied.InvoiceAddress, change.Address)) {
			c.missedAddress, topic = true, addressTopic
		}
	case person.BankAccountChanged:
		c.missedAccount, topic = true, accountTopic
	case person.MandateRecorded:
		if change.Resumes {
			c.missedAccount, topic = true, accountTopic
		}
	}
	return topic
}

// recordMissed records a change for the person's units that cannot get it now. If the contract
// exists already, staff have a task until its unit has caught up.
func (s *Service) recordMissed(tx *event.Tx, personID value.ID, change person.Change) error {
	waiting, err := catchUps.All(tx, db.Eq("person_id", personID), db.Asc("contract_id"))
	if err != nil {
		return err
	}
	withoutUnit, err := terms.All(tx, s.withoutUnit(personID), db.Asc("contract_id"))
	if err != nil {
		return err
	}
	byContract, needsTask := map[value.ID]*catchUp{}, map[value.ID]bool{}
	for _, c := range waiting {
		byContract[c.contractID] = c
	}
	for _, t := range withoutUnit {
		byContract[t.ContractID] = cmp.Or(byContract[t.ContractID], &catchUp{contractID: t.ContractID, personID: personID})
		needsTask[t.ContractID] = true
	}
	for _, id := range slices.Sorted(maps.Keys(byContract)) {
		c := byContract[id]
		// An import may just have added the unit, whose recipient this change must respect.
		if _, err := c.setUpUnit(tx); err != nil {
			return err
		}
		topic := c.markMissed(change)
		if topic == "" {
			continue
		}
		if err := catchUps.Put(tx.Tx, c); err != nil {
			return err
		}
		if needsTask[id] {
			if err := c.manualChange(topic).Open(tx, append(person.Describe(change), task.Because(msgUnitUnknown)...)...); err != nil {
				return err
			}
		}
	}
	return nil
}

// setUpUnit stores the application's data in a new unit, once that is known. It returns the unit's id, or "".
func (c *catchUp) setUpUnit(tx *event.Tx) (value.ID, error) {
	t, err := terms.Get(tx, c.contractID)
	if err != nil || t.BillingUnitID == "" || !c.newUnit {
		return value.OrZero(t).BillingUnitID, err
	}
	c.newUnit = false
	err = storeUnit(tx, t.BillingUnitID, false, func(unit *BillingUnit) {
		// Every operation on the unit came later, so the lowest sequence is right.
		c.applied.applyTo(unit, value.Today(*cmp.Or(t.ConfirmedAt, &tx.Now)), 1)
	})
	return t.BillingUnitID, cmp.Or(err, catchUps.Put(tx.Tx, c))
}
