package utility

import (
	"cmp"
	"errors"
	"reflect"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The conflicts for which an imported contract is refused.
var (
	ErrOthersContract = errors.New("the contract belongs to another person")
	ErrOthersUnit     = errors.New("the billing unit belongs to another person")
)

// Import merges a batch of exported contracts into the stored ones. It takes the same few
// statements however many there are, and tells no vendor.
//
// It keeps what Schleupen has confirmed since the export and what is upcoming,
// and completes a move-in that still waits for its number.
type Import struct {
	// Results are in the order of the rows.
	Results []ImportResult

	stored *storedBatch
	newID  func(value.Prefix) value.ID
	now    time.Time
	// changed is set if the contract that is being merged has changed.
	changed bool
	// completed says that a contract has got its first number or billing unit.
	completed bool

	records     []*contract.Record
	comparisons []*precedence.Comparison
	units       changes[BillingUnit]
	points      changes[SupplyPoint]
	terms       changes[Terms]
	meters      changes[Meter]
	registers   changes[Register]
	readings    changes[Reading]
}

// ImportResult says what became of one row.
type ImportResult struct {
	Added, Changed bool
	// Comparison says where a change of the gateway's has won over the row. It is nil with a refusal.
	Comparison *precedence.Comparison
	// Refusal is one of the conflicts. Nothing of the contract is stored then.
	Refusal error
}

// NewImport compares the rows of different contracts with what is stored. It writes
// nothing. To Store it, r must be the same transaction.
func NewImport(r db.Reader, batch []ImportRow, catalogue Catalogue, now time.Time) (*Import, error) {
	return newImport(r, batch, catalogue, now, value.NeighbouringIDs())
}

func newImport(r db.Reader, batch []ImportRow, catalogue Catalogue, now time.Time, newID func(value.Prefix) value.ID) (*Import, error) {
	known, err := readStored(r, batch, catalogue)
	if err != nil {
		return nil, err
	}
	m := &Import{stored: known, newID: newID, now: now}
	for _, imported := range batch {
		m.Results = append(m.Results, m.mergeContract(imported))
	}
	return m, nil
}

// Store writes the changes, and emits the event of each contract that it changes.
func (m *Import) Store(tx *event.Tx) error {
	for _, record := range m.records {
		contract.Changed(tx, record)
	}
	if m.completed {
		return cmp.Or(m.write(tx), tx.Trigger(catchUpWatcher))
	}
	return m.write(tx)
}

func (m *Import) write(tx *event.Tx) error {
	return cmp.Or(
		contract.PutAll(tx, m.records), billingUnits.PutAll(tx.Tx, m.units.rows), supplyPoints.PutAll(tx.Tx, m.points.rows),
		terms.PutAll(tx.Tx, m.terms.rows), meters.PutAll(tx.Tx, m.meters.rows), registers.PutAll(tx.Tx, m.registers.rows),
		readings.PutAll(tx.Tx, m.readings.rows), precedence.Store(tx.Tx, m.comparisons))
}

// Store merges one contract, and reports whether that changed anything.
func Store(tx *event.Tx, imported ImportRow) (changed bool, err error) {
	m, err := NewImport(tx, []ImportRow{imported}, Catalogue{}, tx.Now)
	if err != nil {
		return false, err
	}
	result := m.Results[0]
	return result.Added || result.Changed, cmp.Or(result.Refusal, m.Store(tx))
}

// Seed is Store for invented data: newID makes the ids, and there is no event.
func Seed(tx *event.Tx, imported ImportRow, newID func(value.Prefix) value.ID) error {
	m, err := newImport(tx, []ImportRow{imported}, Catalogue{}, tx.Now, newID)
	if err != nil {
		return err
	}
	return cmp.Or(m.Results[0].Refusal, m.write(tx))
}

// changes are the rows of a table that are new or differ, each once.
type changes[T any] struct {
	rows  []*T
	slots map[value.ID]int
}

// put records a row unless it equals the one that was read, which is nil for a new one.
func (c *changes[T]) put(m *Import, id value.ID, read, row *T) {
	if read != nil && reflect.DeepEqual(read, row) {
		return
	}
	m.changed = true
	if slot, seen := c.slots[id]; seen {
		c.rows[slot] = row
		return
	}
	if c.slots == nil {
		c.slots = map[value.ID]int{}
	}
	c.slots[id], c.rows = len(c.rows), append(c.rows, row)
}
