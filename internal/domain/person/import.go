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

// Import is the set of changes for one batch of an export. It takes a fixed number of
// statements for any number of persons, and calls no vendor: see Service.Watcher.
type Import struct {
	// Results are in the order of the rows.
	Results []ImportResult
	pendingWrites

	before *storedBatch
	// changed are the existing persons whose data differs, before the change.
	changed []*Person
}

// ImportResult is the effect of one row.
type ImportResult struct {
	Added, Changed bool
	// Comparison says where the gateway's newer value was kept. It is nil with a Refusal.
	Comparison *precedence.Comparison
	// Refusal says why the row is not stored.
	Refusal value.UserErrors
}

// pendingWrites are the rows to insert, update or delete.
type pendingWrites struct {
	newPersons      []*Person
	persons         []*Person
	addresses       []*Address
	contacts        []*Contact
	removedContacts []value.ID
	accounts        []*BankAccount
	pastMandates    []*PastMandate
	links           []*Link
	removedLinks    []*Link
	recordKeys      []*recordKey
	comparisons     []*precedence.Comparison
	events          []event.Event
}

func (w *pendingWrites) rows() int {
	return len(w.newPersons) + len(w.persons) + len(w.addresses) + len(w.contacts) + len(w.removedContacts) + len(w.accounts) + len(w.links) + len(w.recordKeys)
}

// NewImport compares rows, one per person, with what is stored. It writes nothing. To Store
// the result, r must be the same transaction.
func NewImport(r db.Reader, batch []ImportRow, export precedence.Export, now time.Time) (*Import, error) {
	known, err := readStored(r, batch)
	if err != nil {
		return nil, err
	}
	result, newID := &Import{Results: make([]ImportResult, len(batch)), before: known}, value.NeighbouringIDs()
	for i, row := range batch {
		// Schleupen exports a duplicate until staff have merged it there too.
		if p := known.find(row); p != nil && p.MergedIntoID != "" {
			result.Results[i].Comparison = &precedence.Comparison{Kept: []string{"the whole row, since this person has been merged into another"}}
			continue
		}
		before := result.pendingWrites
		m := rowImport{pendingWrites: &result.pendingWrites, stored: known, check: value.NewCheck(), newID: newID, now: now}
		added := m.person(row, export)
		m.address(row.Address, row.AddressKey)
		m.contact("email", Email, row.Email)
		m.contact("phone", Phone, row.Phone)
		m.contact("mobile", Mobile, row.Mobile)
		m.account(row)
		visibleChange := result.rows()-len(result.recordKeys) > before.rows()-len(before.recordKeys)
		m.keys(row.Keys)

		if refusal := errorsExceptMissing(m.check); len(refusal) > 0 {
			result.pendingWrites, result.Results[i] = before, ImportResult{Refusal: refusal}
			continue
		}
		if visibleChange && !added {
			result.changed = append(result.changed, known.find(row))
		}
		changed := result.rows() > before.rows()
		result.comparisons = append(result.comparisons, m.Comparison)
		if result.Results[i] = (ImportResult{Added: added, Changed: changed && !added, Comparison: m.Comparison}); changed {
			result.events = append(result.events, event.Event{Kind: event.PersonUpdated, SubjectID: m.id, PersonID: m.id, StaffOnly: !visibleChange})
		}
	}
	return result, nil
}

// ReplacedLinks returns the links that Store takes away.
func (m *Import) ReplacedLinks() []*Link { return m.removedLinks }

// Store writes the changes, emits their events, and returns the links that are new.
func (m *Import) Store(tx *event.Tx) ([]Link, error) {
	for _, gone := range m.removedLinks {
		if err := RemoveLink(tx, gone.PersonID, gone.Vendor); err != nil {
			return nil, err
		}
	}
	if len(m.removedContacts) > 0 {
		gone := db.In("id", m.removedContacts)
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
		recordKeys.PutAll(tx.Tx, m.recordKeys), precedence.Store(tx.Tx, m.comparisons), m.queueChanges(tx))
}

// HasOwnNumber reports whether the gateway assigned the person's customer number.
func (p *Person) HasOwnNumber() bool { return strings.HasPrefix(p.CustomerNumber, OwnNumberPrefix) }
