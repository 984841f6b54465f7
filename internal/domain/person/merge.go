package person

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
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
	// Kept says that a newer change of the gateway's has won over a part of them.
	Kept bool
	// Refusal is what is wrong with them. Nothing of them is stored then.
	Refusal value.UserErrors
}

// writes are the rows that are new or differ.
type writes struct {
	persons      []*Person
	addresses    []*Address
	contacts     []*Contact
	goneContacts []*Contact
	accounts     []*BankAccount
	pastMandates []*PastMandate
	links        []*Link
	goneLinks    []*Link
	events       []event.Event
}

func (w *writes) rows() int {
	return len(w.persons) + len(w.addresses) + len(w.contacts) + len(w.goneContacts) + len(w.accounts) + len(w.links)
}

// NewMerge compares the facts of different persons, which held at asOf, with what is stored.
// It writes nothing. To Store it, r must be the same transaction.
func NewMerge(r db.Reader, batch []Facts, asOf, now time.Time) (*Merge, error) {
	known, err := readStored(r, batch)
	if err != nil {
		return nil, err
	}
	merge, newID := &Merge{Outcomes: make([]Outcome, len(batch))}, neighbouringIDs()
	for i, facts := range batch {
		before := merge.writes
		m := merging{writes: &merge.writes, stored: known, check: value.NewCheck(), newID: newID, asOf: asOf, now: now}
		added := m.person(facts)
		m.address(facts.Address)
		m.contact("email", Email, facts.Email)
		m.contact("phone", Phone, facts.Phone)
		m.contact("mobile", Mobile, facts.Mobile)
		m.account(facts)
		shown := merge.rows() > before.rows()
		m.keys(facts.Keys)

		if refusal := apartFromGaps(m.check); len(refusal) > 0 {
			merge.writes, merge.Outcomes[i] = before, Outcome{Refusal: refusal}
			continue
		}
		changed := merge.rows() > before.rows()
		if merge.Outcomes[i] = (Outcome{Added: added, Changed: changed && !added, Kept: m.kept}); changed {
			merge.events = append(merge.events, event.Event{Kind: event.PersonUpdated, SubjectID: m.id, PersonID: m.id, StaffOnly: !shown})
		}
	}
	return merge, nil
}

// neighbouringIDs makes ids whose first characters are the same, and whose other 80 bits are
// random. A batch then writes to one place in each index, and not to a page for each row.
func neighbouringIDs() func(value.Prefix) value.ID {
	const shared = 4
	start := Prefix.New().Unique()[:shared]
	return func(p value.Prefix) value.ID { return p.ID(start + p.New().Unique()[shared:]) }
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
	for _, gone := range m.goneContacts {
		if err := contacts.Delete(tx.Tx, db.Eq("id", gone.ID)); err != nil {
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
		persons.PutAll(tx.Tx, m.persons), addresses.PutAll(tx.Tx, m.addresses), contacts.PutAll(tx.Tx, m.contacts),
		bankAccounts.PutAll(tx.Tx, m.accounts), pastMandates.InsertAll(tx.Tx, m.pastMandates), links.InsertAll(tx.Tx, m.links))
}

// merging is one person's part of a Merge.
type merging struct {
	*writes
	stored    *stored
	check     value.Check
	newID     func(value.Prefix) value.ID
	asOf, now time.Time

	id value.ID
	// confirmedAt is the person's, which also stands for their keys and for contacts that are gone.
	confirmedAt *time.Time
	kept        bool
}

// keeps reports whether rows that differ from the facts stay, because the gateway changed one of them later.
func (m *merging) keeps(confirmedAt ...*time.Time) bool {
	later := slices.ContainsFunc(confirmedAt, func(at *time.Time) bool { return at != nil && at.After(m.asOf) })
	m.kept = m.kept || later
	return later
}

func (m *merging) person(f Facts) (added bool) {
	known := m.stored.find(f)
	p := value.OrZero(known)
	if known == nil {
		CreateInput{CustomerNumber: &f.CustomerNumber}.checkNumber(m.check)
		p = Person{ID: m.newID(Prefix), CustomerNumber: f.CustomerNumber, CreatedAt: m.now}
	}
	m.check.That(p.Erasure == nil, "customerNumber", msgErased)
	m.id, m.confirmedAt = p.ID, p.ConfirmedAt
	// No export has a change that has yet to reach Schleupen, however new the export is.
	for _, write := range m.stored.underWay[p.ID] {
		if *write.Vendor == value.Schleupen && !write.CreatedAt.After(m.asOf) {
			m.asOf = write.CreatedAt.Add(-time.Microsecond)
		}
	}
	p.Name, p.Kind, p.FirstName, p.DateOfBirth = f.Name, over(f.Kind, p.Kind), over(f.FirstName, p.FirstName), over(f.DateOfBirth, p.DateOfBirth)
	Identity{Name: p.Name, FirstName: p.FirstName, DateOfBirth: p.DateOfBirth}.Checked(m.check, value.Today(m.now))
	if !reflect.DeepEqual(known, &p) && !m.keeps(p.ConfirmedAt) {
		m.persons = append(m.persons, &p)
	}
	return known == nil
}

func (m *merging) address(f AddressFacts) {
	var main Address
	if all := m.stored.addresses[m.id]; len(all) > 0 {
		main = *all[0]
	}
	// Other rows refer to an address, so blank facts do not remove it.
	address := f.Over(main.AddressInput)
	if address.IsBlank() || reflect.DeepEqual(address, main.AddressInput) {
		return
	}
	// A part of the old address may not suit the gateway's newer one, so that is not held against the facts.
	if m.keeps(main.ConfirmedAt) {
		return
	}
	if main.ID == "" {
		main.ID, main.PersonID = m.newID(AddressPrefix), m.id
	}
	main.AddressInput = address.Checked(m.check)
	m.addresses = append(m.addresses, &main)
}

// contact puts a value in place of the oldest of its kind, unless the person has it. "" removes all of the kind.
func (m *merging) contact(field string, kind ContactKind, fact *string) {
	if fact == nil {
		return
	}
	var held []*Contact
	confirmed := []*time.Time{m.confirmedAt}
	for _, c := range m.stored.contacts[m.id] {
		if c.Kind == kind && c.Value == *fact {
			return
		}
		if c.Kind == kind {
			held, confirmed = append(held, c), append(confirmed, c.ConfirmedAt)
		}
	}
	if *fact == "" {
		if len(held) > 0 && !m.keeps(confirmed...) {
			m.goneContacts = append(m.goneContacts, held...)
		}
		return
	}
	// Contacts are listed by age, so each of a person's gets its own.
	c := Contact{ID: m.newID(ContactPrefix), PersonID: m.id, Kind: kind, CreatedAt: m.now.Add(time.Duration(slices.Index([]ContactKind{Email, Phone, Mobile}, kind)) * time.Microsecond)}
	if len(held) > 0 {
		c = *held[0]
	}
	if c.Value = kind.Checked(m.check, field, *fact); !m.keeps(confirmed...) {
		m.contacts = append(m.contacts, &c)
	}
}

func (m *merging) keys(keys []Link) {
	for _, link := range keys {
		holder := m.stored.holders[Link{Vendor: link.Vendor, Key: link.Key}]
		if holder == m.id || m.keeps(m.confirmedAt) {
			continue
		}
		if holder != "" {
			m.check.Fail(value.Conflict, KeyField(link.Vendor), msgKeyTaken)
		}
		// A write that is under way would reach another record, or bring a key of its own.
		if slices.ContainsFunc(m.stored.underWay[m.id], func(op *operation.Operation) bool { return *op.Vendor == link.Vendor }) {
			m.kept = true
			continue
		}
		if i := slices.IndexFunc(m.stored.links[m.id], func(held *Link) bool { return held.Vendor == link.Vendor }); i >= 0 {
			m.goneLinks = append(m.goneLinks, m.stored.links[m.id][i])
		}
		link.PersonID = m.id
		m.links = append(m.links, &link)
	}
}

// HasOwnNumber reports whether the gateway assigned the person's customer number.
func (p *Person) HasOwnNumber() bool { return strings.HasPrefix(p.CustomerNumber, OwnNumberPrefix) }
