package person

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxCatchUp is the most changed persons that are reloaded individually. With more, the whole index is reloaded.
const maxCatchUp = 10_000

// searchIndex holds the searchable fields of all persons in memory, because the two databases have no
// common SQL for a fast substring search. The first search loads it, and each later one reloads the
// persons that the event log shows as changed. It holds no bank data.
type searchIndex struct {
	mu      sync.Mutex
	entries []indexEntry
	slots   map[value.ID]int
	// position is that of the last event that the index reflects.
	position int64
}

// indexEntry is one person. Its id is "" once they have been merged into another.
type indexEntry struct {
	id        value.ID
	number    string
	kind      Kind
	born      string
	createdAt int64
	// names is the person's searchText.
	names string
	// emails and phones have a blank before and after each.
	emails, phones string
	addresses      []indexAddress
}

// indexAddress is an address. Its street and city have a blank before and after each word.
type indexAddress struct{ street, houseNumber, postalCode, city string }

// scan calls visit for each person as they are now.
func (x *searchIndex) scan(r db.Reader, visit func(*indexEntry)) error {
	x.mu.Lock()
	defer x.mu.Unlock()
	if err := x.catchUp(r); err != nil {
		x.entries, x.slots = nil, nil
		return err
	}
	for i := range x.entries {
		if e := &x.entries[i]; e.id != "" {
			visit(e)
		}
	}
	return nil
}

func (x *searchIndex) catchUp(r db.Reader) error {
	var first, last int64
	err := r.Each(`SELECT COALESCE((SELECT MIN(position) FROM events), 0), COALESCE((SELECT MAX(position) FROM events), 0)`, nil,
		func(scan db.Scan) error { return scan(&first, &last) })
	if err != nil || x.slots != nil && last == x.position {
		return err
	}
	seen := x.position
	x.position = last
	// Events that it has not seen may have been pruned, or the database restored.
	if x.slots != nil && first <= seen+1 && seen < last {
		changed, err := db.Values[value.ID](r, `SELECT DISTINCT subject_id FROM events WHERE position > ? AND kind = ? LIMIT ?`, seen, event.PersonUpdated, maxCatchUp+1)
		if err != nil || len(changed) == 0 {
			return err
		}
		if len(changed) <= maxCatchUp {
			return x.read(r, db.In("id", changed), db.In("person_id", changed))
		}
	}
	x.entries, x.slots = nil, map[value.ID]int{}
	return x.read(r, db.Cond{}, db.Cond{})
}

func (x *searchIndex) read(r db.Reader, personCond, ownerCond db.Cond) error {
	return cmp.Or(x.readPersons(r, personCond), x.readAddresses(r, ownerCond), x.readContacts(r, ownerCond))
}

func (x *searchIndex) readPersons(r db.Reader, where db.Cond) error {
	const columns = `id, customer_number, COALESCE(kind, ''), COALESCE(date_of_birth, ''), created_at, search_text, merged_into IS NOT NULL`
	return r.Each(`SELECT `+columns+` FROM persons WHERE `+where.SQL(), where.Args(), func(scan db.Scan) error {
		var e indexEntry
		var merged bool
		if err := scan(&e.id, &e.number, &e.kind, &e.born, &e.createdAt, &e.names, &merged); err != nil {
			return err
		}
		slot, known := x.slots[e.id]
		if !known {
			slot, x.slots[e.id], x.entries = len(x.entries), len(x.entries), append(x.entries, indexEntry{})
		}
		if x.entries[slot] = e; merged {
			x.entries[slot] = indexEntry{}
		}
		return nil
	})
}

func (x *searchIndex) readAddresses(r db.Reader, where db.Cond) error {
	// Streets and towns repeat, so each is normalised and stored once.
	spelt := map[string]string{}
	words := func(text string) string {
		if _, known := spelt[text]; !known {
			spelt[text] = " " + shortStreet(bothSpellings(text)) + " "
		}
		return spelt[text]
	}
	const columns = `person_id, COALESCE(street, ''), COALESCE(house_number, po_box, ''), postal_code, city`
	return r.Each(`SELECT `+columns+` FROM addresses WHERE `+where.SQL(), where.Args(), func(scan db.Scan) error {
		var id value.ID
		var h indexAddress
		err := scan(&id, &h.street, &h.houseNumber, &h.postalCode, &h.city)
		if slot, known := x.slots[id]; known {
			h.street, h.houseNumber, h.city = words(h.street), compact(h.houseNumber), words(h.city)
			x.entries[slot].addresses = append(x.entries[slot].addresses, h)
		}
		return err
	})
}

func (x *searchIndex) readContacts(r db.Reader, where db.Cond) error {
	return r.Each(`SELECT person_id, kind, value FROM contacts WHERE `+where.SQL(), where.Args(), func(scan db.Scan) error {
		var c Contact
		err := scan(&c.PersonID, &c.Kind, &c.Value)
		slot, known := x.slots[c.PersonID]
		if !known {
			return err
		}
		if e := &x.entries[slot]; c.Kind == Email {
			e.emails = cmp.Or(e.emails, " ") + strings.ToLower(c.Value) + " "
		} else {
			e.phones = cmp.Or(e.phones, " ") + phoneDigits(c.Value) + " "
		}
		return err
	})
}

// matchesFilter reports whether the person meets a filter's other fields.
func (e *indexEntry) matchesFilter(f Filter) bool {
	created, postalCode := time.UnixMicro(e.createdAt), f.postalCode()
	return (f.CustomerNumber == nil || slices.Contains(f.CustomerNumber, e.number)) &&
		(f.Kind == nil || *f.Kind == e.kind) &&
		(f.CreatedBefore == nil || created.Before(*f.CreatedBefore)) &&
		(f.CreatedAfter == nil || created.After(*f.CreatedAfter)) &&
		(postalCode == "" || slices.ContainsFunc(e.addresses, func(h indexAddress) bool { return strings.HasPrefix(h.postalCode, postalCode) }))
}
