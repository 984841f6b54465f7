package importer

import (
	"slices"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// storeFor stores what an entry says as a person's, and sets the entry's outcome.
type storeFor func(tx *event.Tx, owner value.ID) error

// owned is the reader of what belongs to persons. If staff have used one of the
// mutations on a person since the file was made, that person's entries are left alone.
func owned(read func(*file, *entry) storeFor, mutations ...string) func(*file, []*entry) work {
	return func(f *file, batch []*entry) work {
		owners, stores := make([]person.Facts, len(batch)), make([]storeFor, len(batch))
		for i, e := range batch {
			owners[i] = person.Facts{CustomerNumber: e.shared(customerNumber).key(customerNumber), Keys: e.shared(schleupenPIN).link(value.Schleupen)}
			stores[i] = read(f, e)
		}
		return work{store: func(tx *event.Tx) error {
			ids, err := person.Identify(tx, owners)
			if err != nil {
				return err
			}
			newer, err := operation.AcceptedAfter(tx, slices.Compact(slices.Clone(ids)), f.asOf, mutations...)
			for i := 0; i < len(batch) && err == nil; i++ {
				switch e := batch[i]; {
				case ids[i] == "":
					e.shared(customerNumber).fail(customerNumber, "no person has this customer number; import persons first")
				case e.isBad():
				case len(newer[ids[i]]) > 0:
					e.kept = true
				default:
					err = e.rows[0].refuse(stores[i](tx, ids[i]))
				}
			}
			return err
		}}
	}
}
