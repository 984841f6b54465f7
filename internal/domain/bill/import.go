package bill

import (
	"cmp"
	"errors"
	"reflect"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// newsDays is the age up to which an added bill gets a notice. An older one is history that was loaded late.
const newsDays = 45

// ErrOthersBill refuses a row whose bill number belongs to another person.
var ErrOthersBill = errors.New("the bill belongs to another person")

// ImportRow is a bill as an export lists it.
type ImportRow struct {
	PersonID value.ID
	Number   string
	Amount   value.Money

	Open                    Optional[value.Money]
	IssuedOn, DueOn         Optional[value.Date]
	PeriodFrom, PeriodUntil Optional[value.Date]
	Consumption             Optional[value.Decimal]
	ContractNumber, Unit    Optional[string]
	Document                Optional[string]
}

// Optional is a value whose column an export may lack. The stored value then stays.
type Optional[T any] struct {
	Given bool
	Value *T
}

func (f Optional[T]) over(known *T) *T {
	if f.Given {
		return f.Value
	}
	return known
}

// Export is the file that a batch comes from.
type Export struct {
	AsOf time.Time
	// Announce emits Issued for each recent bill that is added.
	Announce bool
}

// Import is the set of changes for one batch of bills. It takes a fixed number of statements.
type Import struct {
	// Results are in the order of the rows.
	Results []ImportResult

	rows   []*Bill
	events []event.Event
}

// ImportResult is the effect of one row.
type ImportResult struct {
	Added, Changed bool
	// Refreshed says that only the time has changed at which the open amount held.
	Refreshed bool
	// Outdated says that the row differs from a bill that came from a newer export, which stays.
	Outdated bool
	Refusal  error
}

// NewImport compares rows with what is stored. It writes nothing. To Store the result, r must be the same transaction.
func NewImport(r db.Reader, batch []ImportRow, export Export, now time.Time) (*Import, error) {
	known, contracts, err := readKnown(r, batch)
	if err != nil {
		return nil, err
	}
	m, newID := &Import{Results: make([]ImportResult, len(batch))}, value.NeighbouringIDs()
	for i, f := range batch {
		before := known[f.Number]
		b := f.over(value.OrZero(before))
		b.ContractID = contracts[heldNumber{f.PersonID, value.OrZero(b.ContractNumber)}]
		o := &m.Results[i]
		switch differs := !reflect.DeepEqual(before, &b); {
		case before == nil:
			o.Added, b.ID, b.CreatedAt = true, newID(Prefix), now
			if export.Announce && !b.day().Before(value.Today(now).AddDays(-newsDays)) {
				m.events = append(m.events, event.Event{Kind: Issued, SubjectID: b.ID, PersonID: b.PersonID})
			}
		case before.PersonID != f.PersonID:
			o.Refusal = ErrOthersBill
		case before.AsOf.After(export.AsOf):
			o.Outdated = differs
		case differs:
			o.Changed = true
		default:
			o.Refreshed = f.Open.Given && value.OrZero(b.Open).Cents != 0 && export.AsOf.After(b.AsOf)
		}
		if !o.Added && !o.Changed && !o.Refreshed {
			continue
		}
		// A file that says nothing of an open amount does not make it newer.
		if f.Open.Given || b.Open == nil {
			b.AsOf = export.AsOf
		}
		m.rows = append(m.rows, &b)
	}
	return m, nil
}

func (f ImportRow) over(b Bill) Bill {
	b.PersonID, b.Number, b.Amount, b.Open = f.PersonID, f.Number, f.Amount, f.Open.over(b.Open)
	b.IssuedOn, b.DueOn = f.IssuedOn.over(b.IssuedOn), f.DueOn.over(b.DueOn)
	b.PeriodFrom, b.PeriodUntil = f.PeriodFrom.over(b.PeriodFrom), f.PeriodUntil.over(b.PeriodUntil)
	b.ContractNumber, b.Unit, b.Document = f.ContractNumber.over(b.ContractNumber), f.Unit.over(b.Unit), f.Document.over(b.Document)
	// 2,50 is 2,5.
	if consumption := f.Consumption.over(b.Consumption); consumption == nil || b.Consumption == nil || !consumption.Equal(b.Consumption.Decimal) {
		b.Consumption = consumption
	}
	return b
}

type heldNumber struct {
	person value.ID
	number string
}

func readKnown(r db.Reader, batch []ImportRow) (map[string]*Bill, map[heldNumber]value.ID, error) {
	numbers := make([]string, len(batch))
	var contractNumbers []string
	for i, f := range batch {
		if numbers[i] = f.Number; f.ContractNumber.Value != nil {
			contractNumbers = append(contractNumbers, *f.ContractNumber.Value)
		}
	}
	stored, billsErr := bills.All(r, db.In("number", numbers), db.Asc("number"))
	known := make(map[string]*Bill, len(stored))
	for _, b := range stored {
		if known[b.Number] = b; b.ContractNumber != nil && !batch[0].ContractNumber.Given {
			contractNumbers = append(contractNumbers, *b.ContractNumber)
		}
	}
	records, contractsErr := contract.WithNumbers(r, value.Schleupen, contractNumbers)
	contracts := map[heldNumber]value.ID{}
	for _, record := range records {
		// Schleupen's numbers are unique only within a division.
		key := heldNumber{record.PersonID, *record.Number}
		if _, twice := contracts[key]; twice {
			contracts[key] = ""
		} else {
			contracts[key] = record.ID
		}
	}
	return known, contracts, cmp.Or(billsErr, contractsErr)
}

// Store writes the changes, and emits their events.
func (m *Import) Store(tx *event.Tx) error {
	for _, e := range m.events {
		tx.Emit(e)
	}
	return bills.PutAll(tx.Tx, m.rows)
}

const firstImportEntry = "first import of bills"

// FirstImportEnded reports whether an import of bills has ever run to its end.
func FirstImportEnded(r db.Reader) (bool, error) {
	ended, err := db.Metadata(r, firstImportEntry)
	return ended != "", err
}

// NoteImportEnded records that the first import is over, so that later bills get notices.
func NoteImportEnded(tx *db.Tx) error { return db.SetMetadata(tx, firstImportEntry, "ended") }
