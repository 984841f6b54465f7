package parking

import (
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgOtherRecipient = value.NewMessage("parking.otherRecipient",
	"Staff chose another name or address for this contract's invoices, so it was kept.",
	"Für die Rechnungen dieses Vertrags hat der Kundenservice einen anderen Namen oder eine andere Anschrift gesetzt; das blieb unverändert.")

// recipient records that a contract's invoices go to another name or address than the holder's.
// Only staff can set or approve that, so a change to the holder does not overwrite it.
type recipient struct {
	contractID              value.ID
	otherName, otherAddress bool
}

var recipients = db.NewTable("parking_recipients", func(r *recipient) []db.Column {
	return []db.Column{db.Col("contract_id", &r.contractID), db.Col("other_name", &r.otherName), db.Col("other_address", &r.otherAddress)}
})

func isOwnName(holder *person.Person, name string) bool {
	return sameText(name, addresseeOf(holder.Identity()).Name)
}

func isMainAddress(r db.Reader, holder *person.Person, address person.AddressInput) (bool, error) {
	main, err := holder.MainAddress(r)
	return main != nil && sameText(address.String(), main.String()), err
}

// recordRecipient stores whether the name and address that a request gives are the holder's.
func (in ContractFields) recordRecipient(tx *event.Tx, holder *person.Person, contractID value.ID) error {
	name, address := in.Name.Value(), in.Address.Value()
	if name == nil && address == nil {
		return nil
	}
	known, err := recipients.Find(tx, db.Eq("contract_id", contractID))
	if err != nil {
		return err
	}
	r := value.OrZero(known)
	if r.contractID = contractID; name != nil {
		r.otherName = !isOwnName(holder, *name)
	}
	if address != nil {
		own, err := isMainAddress(tx, holder, *address)
		if err != nil {
			return err
		}
		r.otherAddress = !own
	}
	return recipients.Put(tx.Tx, &r)
}

// splitByRecipient returns the contracts that have no other value in a column of recipients, and those that have.
func splitByRecipient(r db.Reader, held []*contract.Record, column string) (own, others []*contract.Record, err error) {
	ids := convert(held, func(record *contract.Record) value.ID { return record.ID })
	found, err := db.ByKeys(r, recipients, ids, db.Eq(column, true))
	for _, record := range held {
		if found[record.ID] == nil {
			own = append(own, record)
		} else {
			others = append(others, record)
		}
	}
	return own, others, err
}

// reportKept lets staff decide whether a change also applies to contracts with another recipient.
func reportKept(tx *event.Tx, kept []*contract.Record, topic string, change person.Change) error {
	for _, record := range kept {
		manual := person.ManualChange{Vendor: value.Entervo, PersonID: record.PersonID, SubjectID: record.ID, Topic: topic}
		if err := manual.Open(tx, append(person.Describe(change), task.Because(msgOtherRecipient)...)...); err != nil {
			return err
		}
	}
	return nil
}
