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

// owners identifies the person of each entry in a batch.
type owners struct {
	batch   []*entry
	persons []person.ImportRow
}

func readOwners(batch []*entry) owners {
	persons := make([]person.ImportRow, len(batch))
	for i, e := range batch {
		persons[i] = person.ImportRow{CustomerNumber: e.commonRow(customerNumber).key(customerNumber), Keys: e.commonRow(schleupenPIN).link(value.Schleupen)}
	}
	return owners{batch, persons}
}

// identify returns each entry's person, and reports the entries that have none.
func (o owners) identify(r db.Reader) ([]value.ID, error) {
	ids, err := person.Identify(r, o.persons)
	if err != nil {
		return nil, err
	}
	for i, e := range o.batch {
		if ids[i] == "" {
			e.commonRow(customerNumber).fail(customerNumber, "no person has this customer number; import persons first")
		}
	}
	return ids, nil
}

// assignOwners sets the person of each value, and returns the valid entries with their values.
func assignOwners[Row any](r db.Reader, o owners, all []Row, assign func(*Row, value.ID)) (valid []*entry, rows []Row, err error) {
	ids, err := o.identify(r)
	for i, id := range ids {
		if assign(&all[i], id); !o.batch[i].isInvalid() {
			valid, rows = append(valid, o.batch[i]), append(rows, all[i])
		}
	}
	return valid, rows, err
}

// link assigns an object that exists at a vendor to a person.
type link struct {
	exists func(db.Reader) (bool, error)
	// store saves the link, and sets the entry's result.
	store func(tx *event.Tx, owner value.ID) error
}

// linkReader returns the batch reader for a kind of file that links vendor objects to persons. A
// removed link leaves no row. So if staff have run one of the mutations for a person, and the file
// may be older than that, all of that person's entries are skipped.
func linkReader(part string, read func(*entry) link, mutations ...string) func(*file, []*entry) batchJob {
	return func(f *file, batch []*entry) batchJob {
		owners, links := readOwners(batch), make([]link, len(batch))
		for i, e := range batch {
			links[i] = read(e)
		}
		return batchJob{persons: owners.persons, store: func(tx *event.Tx) error {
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
				if e.isInvalid() {
					continue
				}
				var correctedAt time.Time
				if own := corrections[id]; len(own) > 0 {
					correctedAt = own[len(own)-1].CreatedAt
				}
				comparison := agreements.Compare(f.export, id, id)
				if !comparison.KeepsValue(part, correctedAt, true) {
					e.refreshed, agreed[id] = comparison.NewlyAgreed, comparison
					err = e.rows[0].reportInvalid(links[i].store(tx, id))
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
