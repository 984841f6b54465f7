package importer

import (
	"embed"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// Kind is what a file holds.
type Kind struct {
	name    string
	columns []*column
	// batch is how many entries one transaction takes. Writes for their persons wait for that long, and on SQLite all do.
	batch int
	// together, if set, names the columns whose values make several rows one entry.
	together []*column
	// read parses a batch, outside any transaction.
	read func(*file, []*entry) work
	// begin and end, if set, run before the first batch and after the last one has been stored.
	begin func(*file, db.Reader) error
	end   func(*db.Tx) error
}

// work gives each entry of a batch its result, or its problems.
type work struct {
	// named are the persons whom the batch is about, for the locks of its transaction.
	named []person.ImportRow
	// store may run more than once.
	store func(*event.Tx) error
	// preview does so without writing. Where it is nil, store is tried and rolled back.
	preview func(db.Reader) error
}

// compareAndStore is the work of a kind that compares a whole batch, and then stores the differences.
func compareAndStore[Merge any](f *file, named []person.ImportRow, compare func(db.Reader, time.Time) (Merge, error), store func(Merge, *event.Tx) error) work {
	return work{
		named: named,
		preview: func(r db.Reader) error {
			_, err := compare(r, f.now)
			return err
		},
		store: func(tx *event.Tx) error {
			merge, err := compare(tx, tx.Now)
			if err != nil {
				return err
			}
			return store(merge, tx)
		},
	}
}

// KindCalled returns the kind with a name.
func KindCalled(name string) (*Kind, error) {
	kinds := []*Kind{persons, utilityContracts, parkingContracts, claims, bills}
	if i := slices.IndexFunc(kinds, func(k *Kind) bool { return k.name == name }); i >= 0 {
		return kinds[i], nil
	}
	return nil, fmt.Errorf("%q is no kind of file; give persons, utility-contracts, parking-contracts, claims or bills", name)
}

//go:embed templates
var templates embed.FS

// Template returns an example file. Its customers are invented.
func (k *Kind) Template() ([]byte, error) { return templates.ReadFile("templates/" + k.name + ".csv") }

// group returns the rows of each entry, in the file's order.
func (k *Kind) group(f *file) [][]sheet.Row {
	groups, places := make([][]sheet.Row, 0, len(f.Rows)), map[string]int{}
	for i, r := range f.Rows {
		if k.together != nil {
			var codes []string
			for _, c := range k.together {
				// Rows that are the same contract's must meet, however they spell it.
				codes = append(codes, strings.ToUpper(c.key(f, f.cell(r, c))))
			}
			key := strings.Join(codes, "\n")
			if place, seen := places[key]; seen {
				groups[place] = append(groups[place], r)
				continue
			}
			places[key] = len(groups)
		}
		groups = append(groups, f.Rows[i:i+1:i+1])
	}
	return groups
}
