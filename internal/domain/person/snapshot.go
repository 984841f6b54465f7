package person

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// snapshot is what vendors hold of a person. It is stored unencrypted, so it names accounts by id.
type snapshot struct {
	Identity Identity          `json:"identity"`
	Address  *AddressInput     `json:"address,omitzero"`
	Contacts []snapshotContact `json:"contacts,omitzero"`
	Accounts []snapshotAccount `json:"accounts,omitzero"`
}

type snapshotContact struct {
	ID    value.ID    `json:"id"`
	Kind  ContactKind `json:"kind"`
	Value string      `json:"value"`
}

type snapshotAccount struct {
	ID      value.ID `json:"id"`
	BIC     string   `json:"bic,omitzero"`
	Holder  string   `json:"holder,omitzero"`
	Mandate Mandate  `json:"mandate,omitzero"`
	Ended   bool     `json:"ended,omitzero"`
}

func snapshotAccountOf(a *BankAccount) snapshotAccount {
	return snapshotAccount{a.ID, value.OrZero(a.BIC), value.OrZero(a.Holder), value.OrZero(a.Mandate), a.ValidUntil != nil}
}

func (s *storedBatch) snapshotOf(p *Person) snapshot {
	taken := snapshot{Identity: p.Identity()}
	if all := s.addresses[p.ID]; len(all) > 0 {
		taken.Address = &all[0].AddressInput
	}
	for _, c := range s.contacts[p.ID] {
		taken.Contacts = append(taken.Contacts, snapshotContact{c.ID, c.Kind, c.Value})
	}
	for _, a := range s.accounts[p.ID] {
		taken.Accounts = append(taken.Accounts, snapshotAccountOf(a))
	}
	return taken
}

// changesTo returns the changes that lead from the snapshot to the person as they are now.
func (before snapshot) changesTo(r db.Reader, p *Person) (changes []Change, err error) {
	main, addressErr := p.MainAddress(r)
	ownContacts, contactsErr := contacts.All(r, db.Eq("person_id", p.ID), db.Asc("created_at"))
	accounts, accountsErr := BankAccountsOf(r, p.ID)
	if err := cmp.Or(addressErr, contactsErr, accountsErr); err != nil {
		return nil, err
	}
	if !reflect.DeepEqual(before.Identity, p.Identity()) {
		changes = append(changes, Updated{Previous: before.Identity})
	}
	if main != nil && (before.Address == nil || before.Address.String() != main.String()) {
		changes = append(changes, AddressChanged{ID: main.ID, Address: main.AddressInput, Previous: before.Address})
	}
	return slices.Concat(changes, before.contactChanges(p, ownContacts), before.accountChanges(accounts)), nil
}

func (before snapshot) contactChanges(p *Person, now []*Contact) (changes []Change) {
	gone := slices.DeleteFunc(slices.Clone(before.Contacts), func(old snapshotContact) bool {
		return slices.ContainsFunc(now, func(c *Contact) bool { return c.Kind == old.Kind && c.Value == old.Value })
	})
	for _, c := range now {
		if slices.ContainsFunc(before.Contacts, func(old snapshotContact) bool { return c.Kind == old.Kind && c.Value == old.Value }) {
			continue
		}
		saved := ContactSaved{Contact: c}
		if i := slices.IndexFunc(gone, func(old snapshotContact) bool { return old.Kind == c.Kind }); i >= 0 {
			saved.Previous = gone[i].Value
			gone = slices.Delete(gone, i, i+1)
		}
		changes = append(changes, saved)
	}
	for _, old := range gone {
		changes = append(changes, ContactRemoved{Contact: &Contact{ID: old.ID, PersonID: p.ID, Kind: old.Kind, Value: old.Value}})
	}
	return changes
}

// accountChanges returns the changes to bank accounts. Endings come last, so that a contract
// whose account was replaced is still debited.
func (before snapshot) accountChanges(now []*BankAccount) []Change {
	var begun, ended []Change
	for _, account := range now {
		var old snapshotAccount
		if i := slices.IndexFunc(before.Accounts, func(a snapshotAccount) bool { return a.ID == account.ID }); i >= 0 {
			old = before.Accounts[i]
		}
		hadMandate := old.Mandate != Mandate{}
		// A mandate that has moved to another account has not ended.
		gone := value.OrNil(old.Mandate)
		if slices.ContainsFunc(now, func(a *BankAccount) bool { return value.OrZero(a.Mandate).Reference == old.Mandate.Reference }) {
			gone = nil
		}
		switch {
		case old == snapshotAccountOf(account):
		case account.Mandate != nil && hadMandate:
			begun = append(begun, MandateRecorded{Account: account, Previous: &old.Mandate})
		case account.Mandate != nil:
			begun = append(begun, BankAccountChanged{Account: account})
		case account.ValidUntil != nil && old.ID != "" && !old.Ended:
			ended = append(ended, BankAccountEnded{Account: account, Mandate: gone})
		case gone != nil:
			ended = append(ended, MandateEnded{Account: account, Mandate: old.Mandate})
		}
	}
	return append(begun, ended...)
}
