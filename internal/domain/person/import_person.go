package person

import (
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// rowImport compares one row of an Import with what is stored.
type rowImport struct {
	*pendingWrites
	*precedence.Comparison
	stored *storedBatch
	check  value.Check
	newID  func(value.Prefix) value.ID
	now    time.Time

	id          value.ID
	confirmedAt *time.Time
}

// compareField compares an exported value, which is nil if the export lacks the column, with the stored one.
func compareField[T comparable](name string, exported, known *T) precedence.Field {
	return precedence.Field{Name: name, Given: exported != nil, Differs: exported != nil && *exported != value.OrZero(known)}
}

func (m *rowImport) person(f ImportRow, export precedence.Export) (added bool) {
	known := m.stored.find(f)
	p := value.OrZero(known)
	if known == nil {
		CreateInput{CustomerNumber: &f.CustomerNumber}.checkNumber(m.check)
		p = Person{ID: m.newID(Prefix), CustomerNumber: f.CustomerNumber, CreatedAt: m.now}
	}
	m.check.That(p.Erasure == nil, "customerNumber", msgErased)
	m.check.That(!m.stored.retired[f.CustomerNumber], "customerNumber", msgNumberRetired)
	// No export, however new, can contain a change that has not reached Schleupen.
	for _, write := range m.stored.unfinished[p.ID] {
		if *write.Vendor == value.Schleupen && !write.CreatedAt.After(export.AsOf) {
			export.AsOf = write.CreatedAt.Add(-time.Microsecond)
		}
	}
	for _, t := range m.stored.tasks[p.ID] {
		if isManualChangeAt(value.Schleupen, t) && !t.CreatedAt.After(export.AsOf) {
			export.AsOf = t.CreatedAt.Add(-time.Microsecond)
		}
	}
	m.id, m.confirmedAt, m.Comparison = p.ID, p.ConfirmedAt, m.stored.agreements.Compare(export, p.ID, p.ID)
	kept := m.Keeps("name or date of birth", precedence.Latest(p.ConfirmedAt),
		compareField("name", &f.Name, &p.Name), compareField("kind", f.Kind, p.Kind), compareField("firstName", f.FirstName, p.FirstName), compareField("dateOfBirth", f.DateOfBirth, p.DateOfBirth),
		compareField("secondName", f.SecondName, p.SecondName), compareField("nameAddition1", f.NameAddition1, p.NameAddition1), compareField("nameAddition2", f.NameAddition2, p.NameAddition2),
		compareField("salutation", f.Salutation, p.Salutation), compareField("title", f.Title, p.Title))
	p.NameDetails = f.orStored(p.NameDetails)
	p.Name, p.Kind, p.FirstName, p.DateOfBirth = f.Name, orStored(f.Kind, p.Kind), orStored(f.FirstName, p.FirstName), orStored(f.DateOfBirth, p.DateOfBirth)
	Identity{Name: p.Name, FirstName: p.FirstName, NameDetails: p.NameDetails, DateOfBirth: p.DateOfBirth}.Checked(m.check, value.Today(m.now))
	if known == nil {
		m.newPersons = append(m.newPersons, &p)
	} else if !kept && !reflect.DeepEqual(known, &p) {
		m.persons = append(m.persons, &p)
	}
	return known == nil
}

func (m *rowImport) address(f ImportedAddress, key string) {
	var main Address
	if all := m.stored.addresses[m.id]; len(all) > 0 {
		main = *all[0]
	}
	// Other rows refer to an address, so empty cells do not remove it.
	known, address := main.AddressInput, f.Over(main.AddressInput)
	if address.IsBlank() {
		return
	}
	// This comes before validation, since an old export's fields may not fit the newer address.
	if m.Keeps("address", precedence.Latest(main.ConfirmedAt),
		compareField("street", f.Street, known.Street), compareField("houseNumber", f.HouseNumber, known.HouseNumber), compareField("poBox", f.POBox, known.POBox),
		compareField("postalCode", f.PostalCode, &known.PostalCode), compareField("city", f.City, &known.City), compareField("district", f.District, known.District),
		compareField("country", &address.Country, &known.Country)) {
		return
	}
	if main.ID == "" {
		main.ID, main.PersonID = m.newID(AddressPrefix), m.id
	}
	if !reflect.DeepEqual(address, known) {
		main.AddressInput = address.Checked(m.check)
		m.addresses = append(m.addresses, &main)
	}
	m.recordKey(main.ID, key)
}

// contact replaces the contact with the row's key, or else the oldest of its kind, unless the
// person has the value already. An empty value removes all contacts of the kind.
func (m *rowImport) contact(field string, kind ContactKind, f ImportedContact) {
	if f.Value == nil {
		return
	}
	held := slices.DeleteFunc(slices.Clone(m.stored.contacts[m.id]), func(c *Contact) bool { return c.Kind != kind })
	changedAt := m.lastMutationAt("removeContact")
	for _, c := range held {
		changedAt = precedence.Latest(&changedAt, c.ConfirmedAt)
	}
	same := slices.IndexFunc(held, func(c *Contact) bool { return c.Value == *f.Value })
	checked := *f.Value
	if same < 0 && checked != "" {
		checked = kind.Checked(m.check, field, checked)
	}
	switch differs := same < 0 && (checked != "" || len(held) > 0); {
	case m.KeepsValue(field, changedAt, differs):
	case same >= 0:
		m.recordKey(held[same].ID, f.Key)
	case checked == "":
		for _, c := range held {
			m.removedContacts = append(m.removedContacts, c.ID)
		}
	default:
		// Contacts are ordered by creation time, so each kind gets a different one.
		c := Contact{ID: m.newID(ContactPrefix), PersonID: m.id, Kind: kind, CreatedAt: m.now.Add(time.Duration(slices.Index([]ContactKind{Email, Phone, Mobile}, kind)) * time.Microsecond)}
		if len(held) > 0 {
			c = *held[max(0, slices.IndexFunc(held, func(c *Contact) bool { return f.Key != "" && m.keyOf(c.ID) == f.Key }))]
		}
		c.Value, c.sourceLogin = checked, ""
		m.contacts = append(m.contacts, &c)
		m.recordKey(c.ID, f.Key)
	}
}

func (m *rowImport) keyOf(id value.ID) string { return value.OrZero(m.stored.recordKeys[id]).key }

func (m *rowImport) recordKey(id value.ID, key string) {
	if key != "" && key != m.keyOf(id) {
		m.recordKeys = append(m.recordKeys, &recordKey{id, key})
	}
}

// lastMutationAt returns when one of the mutations last took effect on the person, or zero.
func (m *rowImport) lastMutationAt(mutations ...string) (at time.Time) {
	for _, op := range m.stored.removals[m.id] {
		if slices.Contains(mutations, op.Kind) {
			at = precedence.Latest(&at, &op.UpdatedAt)
		}
	}
	return at
}

func (m *rowImport) keys(keys []Link) {
	for _, link := range keys {
		part := strings.ToLower(string(link.Vendor)) + " key"
		holder := m.stored.holders[Link{Vendor: link.Vendor, Key: link.Key}]
		changedAt := m.lastMutationAt("linkVendorKey", "unlinkVendorKey")
		held := slices.IndexFunc(m.stored.links[m.id], func(held *Link) bool { return held.Vendor == link.Vendor })
		if held >= 0 {
			changedAt = precedence.Latest(&changedAt, m.confirmedAt)
		}
		// A write in progress would go to another record, or bring back a key of its own.
		if holder != m.id && slices.ContainsFunc(m.stored.unfinished[m.id], func(op *operation.Operation) bool { return *op.Vendor == link.Vendor }) {
			m.Keep(part)
			continue
		}
		if m.KeepsValue(part, changedAt, holder != m.id) || holder == m.id {
			continue
		}
		if holder != "" {
			m.check.Fail(value.Conflict, KeyField(link.Vendor), msgKeyTaken)
		}
		if held >= 0 {
			m.removedLinks = append(m.removedLinks, m.stored.links[m.id][held])
		}
		link.PersonID = m.id
		m.links = append(m.links, &link)
	}
}
