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

// Kind is a type of import file, such as persons or claims.
type Kind struct {
	name    string
	columns []*column
	// batchSize is the number of entries in one transaction. It blocks writes
	// for their persons, and on SQLite all writes.
	batchSize int
	// groupBy lists the key columns. Rows with equal keys form one entry. If it is nil, each row is an entry.
	groupBy []*column
	// read parses a batch, outside any transaction.
	read func(*file, []*entry) batchJob
	// begin and end, if set, run before the first batch and after the last one has been stored.
	begin func(*file, db.Reader) error
	end   func(*db.Tx) error
}

// batchJob processes one parsed batch, and sets each entry's result or problems.
type batchJob struct {
	// persons identifies the persons whom the transaction must lock.
	persons []person.ImportRow
	// store may run more than once.
	store func(*event.Tx) error
	// preview sets the results without writing. If it is nil, store is run and rolled back.
	preview func(db.Reader) error
}

// compareAndStore returns a job that compares a whole batch with the database, and then stores the differences.
func compareAndStore[Merge any](f *file, persons []person.ImportRow, compare func(db.Reader, time.Time) (Merge, error), store func(Merge, *event.Tx) error) batchJob {
	return batchJob{
		persons: persons,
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

// KindByName returns the kind with a name.
func KindByName(name string) (*Kind, error) {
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
	groups, indexes := make([][]sheet.Row, 0, len(f.Rows)), map[string]int{}
	for i, r := range f.Rows {
		if k.groupBy != nil {
			var codes []string
			for _, c := range k.groupBy {
				// Rows of the same contract belong together, however they spell its key.
				codes = append(codes, strings.ToUpper(c.key(f, f.cell(r, c))))
			}
			key := strings.Join(codes, "\n")
			if index, seen := indexes[key]; seen {
				groups[index] = append(groups[index], r)
				continue
			}
			indexes[key] = len(groups)
		}
		groups = append(groups, f.Rows[i:i+1:i+1])
	}
	return groups
}
