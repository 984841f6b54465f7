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

// maxCatchUp is how many changed persons are read one by one. Beyond it, all are read again.
const maxCatchUp = 10_000

// searchIndex holds in memory what persons are found by, because neither database can
// search inside words quickly with the same SQL. The first search reads it, and each
// later one first reads the persons that the event log names. It holds no bank data.
type searchIndex struct {
	mu      sync.Mutex
	entries []entry
	places  map[value.ID]int
	// position is that of the last event that the index reflects.
	position int64
}

// entry is one person. Its id is "" once they have been merged into another.
type entry struct {
	id        value.ID
	number    string
	kind      Kind
	born      string
	createdAt int64
	// names is the person's searchText.
	names string
	// emails and phones have a blank before and after each.
	emails, phones string
	homes          []home
}

// home is an address. Its street and city have a blank before and after each word.
type home struct{ street, houseNumber, postalCode, city string }

// scan calls visit for each person as they are now.
func (x *searchIndex) scan(r db.Reader, visit func(*entry)) error {
	x.mu.Lock()
	defer x.mu.Unlock()
	if err := x.catchUp(r); err != nil {
		x.entries, x.places = nil, nil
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
	if err != nil || x.places != nil && last == x.position {
		return err
	}
	seen := x.position
	x.position = last
	// Events that it has not seen may have been pruned, or the database restored.
	if x.places != nil && first <= seen+1 && seen < last {
		changed, err := db.Values[value.ID](r, `SELECT DISTINCT subject_id FROM events WHERE position > ? AND kind = ? LIMIT ?`, seen, event.PersonUpdated, maxCatchUp+1)
		if err != nil || len(changed) == 0 {
			return err
		}
		if len(changed) <= maxCatchUp {
			return x.read(r, db.In("id", changed), db.In("person_id", changed))
		}
	}
	x.entries, x.places = nil, map[value.ID]int{}
	return x.read(r, db.Cond{}, db.Cond{})
}

func (x *searchIndex) read(r db.Reader, who, whose db.Cond) error {
	return cmp.Or(x.readPersons(r, who), x.readAddresses(r, whose), x.readContacts(r, whose))
}

func (x *searchIndex) readPersons(r db.Reader, where db.Cond) error {
	const columns = `id, customer_number, COALESCE(kind, ''), COALESCE(date_of_birth, ''), created_at, search_text, merged_into IS NOT NULL`
	return r.Each(`SELECT `+columns+` FROM persons WHERE `+where.SQL(), where.Args(), func(scan db.Scan) error {
		var e entry
		var merged bool
		if err := scan(&e.id, &e.number, &e.kind, &e.born, &e.createdAt, &e.names, &merged); err != nil {
			return err
		}
		place, known := x.places[e.id]
		if !known {
			place, x.places[e.id], x.entries = len(x.entries), len(x.entries), append(x.entries, entry{})
		}
		if x.entries[place] = e; merged {
			x.entries[place] = entry{}
		}
		return nil
	})
}

func (x *searchIndex) readAddresses(r db.Reader, where db.Cond) error {
	// Streets and towns repeat, so each is worked out and kept once.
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
		var h home
		err := scan(&id, &h.street, &h.houseNumber, &h.postalCode, &h.city)
		if place, known := x.places[id]; known {
			h.street, h.houseNumber, h.city = words(h.street), compact(h.houseNumber), words(h.city)
			x.entries[place].homes = append(x.entries[place].homes, h)
		}
		return err
	})
}

func (x *searchIndex) readContacts(r db.Reader, where db.Cond) error {
	return r.Each(`SELECT person_id, kind, value FROM contacts WHERE `+where.SQL(), where.Args(), func(scan db.Scan) error {
		var c Contact
		err := scan(&c.PersonID, &c.Kind, &c.Value)
		place, known := x.places[c.PersonID]
		if !known {
			return err
		}
		if e := &x.entries[place]; c.Kind == Email {
			e.emails = cmp.Or(e.emails, " ") + strings.ToLower(c.Value) + " "
		} else {
			e.phones = cmp.Or(e.phones, " ") + phoneDigits(c.Value) + " "
		}
		return err
	})
}

// passes reports whether the person meets a filter's other fields.
func (e *entry) passes(f Filter) bool {
	created, postalCode := time.UnixMicro(e.createdAt), f.postalCode()
	return (f.CustomerNumber == nil || slices.Contains(f.CustomerNumber, e.number)) &&
		(f.Kind == nil || *f.Kind == e.kind) &&
		(f.CreatedBefore == nil || created.Before(*f.CreatedBefore)) &&
		(f.CreatedAfter == nil || created.After(*f.CreatedAfter)) &&
		(postalCode == "" || slices.ContainsFunc(e.homes, func(h home) bool { return strings.HasPrefix(h.postalCode, postalCode) }))
}
