package person

import (
	"cmp"
	"time"

	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// personLookup finds the stored persons that a batch of rows refers to.
type personLookup struct {
	byNumber map[string]*Person
	// holders maps each key in the batch, as a Link without a PersonID, to its owner.
	holders map[Link]value.ID
	// byPIN has the persons whom the gateway numbered (ST-…). An export lists them under another number.
	byPIN map[Link]*Person
}

func readPersonLookup(r db.Reader, batch []ImportRow) (personLookup, error) {
	d := personLookup{map[string]*Person{}, map[Link]value.ID{}, map[Link]*Person{}}
	numbers, keys := make([]string, len(batch)), map[value.Vendor][]string{}
	for i, f := range batch {
		numbers[i] = f.CustomerNumber
		for _, link := range f.Keys {
			keys[link.Vendor] = append(keys[link.Vendor], link.Key)
		}
	}
	found, err := persons.All(r, db.In("customer_number", numbers), db.Asc("customer_number"))
	if err != nil {
		return d, err
	}
	for _, p := range found {
		d.byNumber[p.CustomerNumber] = p
	}
	for vendor, some := range keys {
		held, err := links.All(r, db.And(db.Eq("vendor", vendor), db.In("vendor_key", some)), db.Asc("vendor_key"))
		if err != nil {
			return d, err
		}
		for _, link := range held {
			d.holders[Link{Vendor: vendor, Key: link.Key}] = link.PersonID
		}
	}
	var holderIDs []value.ID
	for _, f := range batch {
		if id := d.holders[f.pin()]; id != "" && d.byNumber[f.CustomerNumber] == nil {
			holderIDs = append(holderIDs, id)
		}
	}
	if len(holderIDs) == 0 {
		return d, nil
	}
	holders, err := db.ByKeys(r, persons, holderIDs, db.Cond{})
	for _, f := range batch {
		if holder := holders[d.holders[f.pin()]]; holder != nil && holder.HasOwnNumber() && d.byNumber[holder.CustomerNumber] == nil {
			d.byPIN[f.pin()] = holder
		}
	}
	return d, err
}

func (d personLookup) find(f ImportRow) *Person {
	return cmp.Or(d.byNumber[f.CustomerNumber], d.byPIN[f.pin()])
}

func (f ImportRow) pin() Link {
	for _, link := range f.Keys {
		if link.Vendor == value.Schleupen {
			return link
		}
	}
	return Link{}
}

// Identify returns the id of each row's person, or "". For a merged duplicate it returns the person who stays.
func Identify(r db.Reader, batch []ImportRow) ([]value.ID, error) {
	d, err := readPersonLookup(r, batch)
	ids := make([]value.ID, len(batch))
	for i, f := range batch {
		if p := d.find(f); p != nil && p.Erasure == nil {
			ids[i] = cmp.Or(p.MergedIntoID, p.ID)
		}
	}
	return ids, err
}

// storedBatch is all that the gateway has stored on a batch's persons.
type storedBatch struct {
	personLookup
	addresses    map[value.ID][]*Address
	contacts     map[value.ID][]*Contact
	accounts     map[value.ID][]*BankAccount
	pastMandates map[value.ID][]*PastMandate
	links        map[value.ID][]*Link
	unfinished   map[value.ID][]*operation.Operation
	tasks        map[value.ID][]*task.Task
	// removals are the operations that may have deleted a row. Only they show when that happened.
	removals   map[value.ID][]*operation.Operation
	recordKeys map[value.ID]*recordKey
	agreements precedence.Agreements
	references referenceOwners
	retired    map[string]bool
}

// recordKey is Schleupen's id of a contact or an address.
type recordKey struct {
	id  value.ID
	key string
}

var recordKeys = db.NewTable("schleupen_keys", func(k *recordKey) []db.Column {
	return []db.Column{db.Col("id", &k.id), db.Col("vendor_key", &k.key)}
})

func readStored(r db.Reader, batch []ImportRow) (*storedBatch, error) {
	d, err := readPersonLookup(r, batch)
	if err != nil {
		return nil, err
	}
	var ids []value.ID
	var newNumbers []string
	for _, f := range batch {
		if p := d.find(f); p != nil {
			ids = append(ids, p.ID)
		} else {
			newNumbers = append(newNumbers, f.CustomerNumber)
		}
	}
	s := &storedBatch{personLookup: d}
	if s.references, err = readReferences(r, batch); err != nil {
		return nil, err
	}
	if s.retired, err = findRetired(r, newNumbers); err != nil {
		return nil, err
	}
	if len(ids) == 0 {
		return s, nil
	}
	var errs [10]error
	s.addresses, errs[0] = db.GroupsBy(r, addresses, "person_id", ids, db.Cond{}, db.Asc("position"))
	s.contacts, errs[1] = db.GroupsBy(r, contacts, "person_id", ids, db.Cond{}, db.Asc("created_at"))
	s.accounts, errs[2] = db.GroupsBy(r, bankAccounts, "person_id", ids, db.Cond{}, db.Asc("created_at"))
	s.pastMandates, errs[3] = db.GroupsBy(r, pastMandates, "person_id", ids, db.Cond{}, db.Asc("ended_at"))
	s.links, errs[4] = db.GroupsBy(r, links, "person_id", ids, db.Cond{}, db.Asc("person_id"))
	s.unfinished, errs[5] = operation.UnderWay(r, ids)
	s.removals, errs[6] = operation.AcceptedAfter(r, ids, time.Time{}, "removeContact", "linkVendorKey", "unlinkVendorKey")
	s.agreements, errs[7] = precedence.Load(r, ids)
	s.tasks, errs[9] = task.OpenOn(r, ids)
	var records []value.ID
	for _, id := range ids {
		for _, c := range s.contacts[id] {
			records = append(records, c.ID)
		}
		for _, a := range s.addresses[id] {
			records = append(records, a.ID)
		}
	}
	s.recordKeys, errs[8] = db.ByKeys(r, recordKeys, records, db.Cond{})
	return s, cmp.Or(errs[:]...)
}
