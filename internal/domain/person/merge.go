package person

import (
	"cmp"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Merge is what a batch of an export comes to. It takes the same few statements however
// many persons there are, and tells no vendor.
type Merge struct {
	// Outcomes are in the order of the facts.
	Outcomes []Outcome
	writes
}

// Outcome is what the facts of one person come to.
type Outcome struct {
	Added, Changed bool
	// Comparison says where a change of the gateway's has won over them. It is nil with a refusal.
	Comparison *precedence.Comparison
	// Refusal is what is wrong with them. Nothing of them is stored then.
	Refusal value.UserErrors
}

// writes are the rows that are new or differ.
type writes struct {
	newPersons   []*Person
	persons      []*Person
	addresses    []*Address
	contacts     []*Contact
	goneContacts []value.ID
	accounts     []*BankAccount
	pastMandates []*PastMandate
	links        []*Link
	goneLinks    []*Link
	recordKeys   []*recordKey
	comparisons  []*precedence.Comparison
	events       []event.Event
}

func (w *writes) rows() int {
	return len(w.newPersons) + len(w.persons) + len(w.addresses) + len(w.contacts) + len(w.goneContacts) + len(w.accounts) + len(w.links) + len(w.recordKeys)
}

// NewMerge compares the facts of different persons with what is stored.
// It writes nothing. To Store it, r must be the same transaction.
func NewMerge(r db.Reader, batch []Facts, export precedence.Export, now time.Time) (*Merge, error) {
	known, err := readStored(r, batch)
	if err != nil {
		return nil, err
	}
	merge, newID := &Merge{Outcomes: make([]Outcome, len(batch))}, value.NeighbouringIDs()
	for i, facts := range batch {
		before := merge.writes
		m := merging{writes: &merge.writes, stored: known, check: value.NewCheck(), newID: newID, now: now}
		added := m.person(facts, export)
		m.address(facts.Address, facts.AddressKey)
		m.contact("email", Email, facts.Email)
		m.contact("phone", Phone, facts.Phone)
		m.contact("mobile", Mobile, facts.Mobile)
		m.account(facts)
		shown := merge.rows()-len(merge.recordKeys) > before.rows()-len(before.recordKeys)
		m.keys(facts.Keys)

		if refusal := apartFromGaps(m.check); len(refusal) > 0 {
			merge.writes, merge.Outcomes[i] = before, Outcome{Refusal: refusal}
			continue
		}
		changed := merge.rows() > before.rows()
		merge.comparisons = append(merge.comparisons, m.Comparison)
		if merge.Outcomes[i] = (Outcome{Added: added, Changed: changed && !added, Comparison: m.Comparison}); changed {
			merge.events = append(merge.events, event.Event{Kind: event.PersonUpdated, SubjectID: m.id, PersonID: m.id, StaffOnly: !shown})
		}
	}
	return merge, nil
}

// ReplacedLinks returns the links that Store takes away.
func (m *Merge) ReplacedLinks() []*Link { return m.goneLinks }

// Store writes the merge, emits its events, and returns the links that are new.
func (m *Merge) Store(tx *event.Tx) ([]Link, error) {
	for _, gone := range m.goneLinks {
		if err := RemoveLink(tx, gone.PersonID, gone.Vendor); err != nil {
			return nil, err
		}
	}
	if len(m.goneContacts) > 0 {
		gone := db.In("id", m.goneContacts)
		if err := cmp.Or(contacts.Delete(tx.Tx, gone), recordKeys.Delete(tx.Tx, gone)); err != nil {
			return nil, err
		}
	}
	for _, e := range m.events {
		tx.Emit(e)
	}
	added := make([]Link, len(m.links))
	for i, link := range m.links {
		added[i] = *link
	}
	return added, cmp.Or(
		persons.InsertAll(tx.Tx, m.newPersons), persons.PutAll(tx.Tx, m.persons), storeReferences(tx, m.accounts),
		addresses.PutAll(tx.Tx, m.addresses), contacts.PutAll(tx.Tx, m.contacts),
		bankAccounts.PutAll(tx.Tx, m.accounts), pastMandates.InsertAll(tx.Tx, m.pastMandates), links.InsertAll(tx.Tx, m.links),
		recordKeys.PutAll(tx.Tx, m.recordKeys), precedence.Store(tx.Tx, m.comparisons))
}

// HasOwnNumber reports whether the gateway assigned the person's customer number.
func (p *Person) HasOwnNumber() bool { return strings.HasPrefix(p.CustomerNumber, OwnNumberPrefix) }
