package importer

import (
	"maps"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// owners are the persons whom a batch's entries name.
type owners struct {
	batch []*entry
	named []person.ImportRow
}

func readOwners(batch []*entry) owners {
	named := make([]person.ImportRow, len(batch))
	for i, e := range batch {
		named[i] = person.ImportRow{CustomerNumber: e.shared(customerNumber).key(customerNumber), Keys: e.shared(schleupenPIN).link(value.Schleupen)}
	}
	return owners{batch, named}
}

// identify returns each entry's person, and reports the entries that have none.
func (o owners) identify(r db.Reader) ([]value.ID, error) {
	ids, err := person.Identify(r, o.named)
	if err != nil {
		return nil, err
	}
	for i, e := range o.batch {
		if ids[i] == "" {
			e.shared(customerNumber).fail(customerNumber, "no person has this customer number; import persons first")
		}
	}
	return ids, nil
}

// assignOwners sets the person of each value, and returns the valid entries with their values.
func assignOwners[Row any](r db.Reader, o owners, all []Row, assign func(*Row, value.ID)) (good []*entry, rows []Row, err error) {
	ids, err := o.identify(r)
	for i, id := range ids {
		if assign(&all[i], id); !o.batch[i].isBad() {
			good, rows = append(good, o.batch[i]), append(rows, all[i])
		}
	}
	return good, rows, err
}

// link gives something that exists at a vendor to a person.
type link struct {
	exists func(db.Reader) (bool, error)
	// store sets the entry's result.
	store func(tx *event.Tx, owner value.ID) error
}

// linking returns the reader for a kind that links vendors' objects to persons. An undone link
// leaves no row. So if staff have used one of the mutations on a person, and the file may be
// older than that, all of that person's entries are skipped.
func linking(part string, read func(*entry) link, mutations ...string) func(*file, []*entry) work {
	return func(f *file, batch []*entry) work {
		owners, links := readOwners(batch), make([]link, len(batch))
		for i, e := range batch {
			links[i] = read(e)
		}
		return work{named: owners.named, store: func(tx *event.Tx) error {
			ids, err := owners.identify(tx)
			if err != nil {
				return err
			}
			corrections, err := operation.AcceptedAfter(tx, ids, time.Time{}, mutations...)
			if err != nil {
				return err
			}
			agreements, err := precedence.Load(tx, ids)
			agreed := map[value.ID]*precedence.Comparison{}
			for i := 0; i < len(batch) && err == nil; i++ {
				e, id := batch[i], ids[i]
				if e.isBad() {
					continue
				}
				var correctedAt time.Time
				if own := corrections[id]; len(own) > 0 {
					correctedAt = own[len(own)-1].CreatedAt
				}
				comparison := agreements.Compare(f.export, id, id)
				if !comparison.KeepsValue(part, correctedAt, true) {
					e.refreshed, agreed[id] = comparison.NewlyAgreed, comparison
					err = e.rows[0].refuse(links[i].store(tx, id))
					continue
				}
				// The file agrees with staff if it lists nothing for the person that the gateway lacks. Only the second pass knows.
				if e.refreshed, err = links[i].exists(tx); !e.refreshed {
					e.kept, f.disputed[id] = comparison.Kept, true
				} else if f.storing && !f.disputed[id] {
					comparison.KeepsValue(part, correctedAt, false)
					agreed[id] = comparison
				}
			}
			if err != nil {
				return err
			}
			return precedence.Store(tx.Tx, slices.Collect(maps.Values(agreed)))
		}}
	}
}
