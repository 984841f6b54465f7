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

// maxNoticeAgeDays is the greatest age at which an added bill gets a notice. An older one is history that was imported late.
const maxNoticeAgeDays = 45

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

func (f Optional[T]) orStored(known *T) *T {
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
	// Refreshed is set if only the time of the open amount has changed.
	Refreshed bool
	// Outdated is set if the row differs from a bill of a newer export, which is kept.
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
		b := f.orStored(value.OrZero(before))
		b.ContractID = contracts[contractKey{f.PersonID, value.OrZero(b.ContractNumber)}]
		o := &m.Results[i]
		switch differs := !reflect.DeepEqual(before, &b); {
		case before == nil:
			o.Added, b.ID, b.CreatedAt = true, newID(Prefix), now
			if export.Announce && !b.day().Before(value.Today(now).AddDays(-maxNoticeAgeDays)) {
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
		// A file without open amounts does not update the time of a stored one.
		if f.Open.Given || b.Open == nil {
			b.AsOf = export.AsOf
		}
		m.rows = append(m.rows, &b)
	}
	return m, nil
}

func (f ImportRow) orStored(b Bill) Bill {
	b.PersonID, b.Number, b.Amount, b.Open = f.PersonID, f.Number, f.Amount, f.Open.orStored(b.Open)
	b.IssuedOn, b.DueOn = f.IssuedOn.orStored(b.IssuedOn), f.DueOn.orStored(b.DueOn)
	b.PeriodFrom, b.PeriodUntil = f.PeriodFrom.orStored(b.PeriodFrom), f.PeriodUntil.orStored(b.PeriodUntil)
	b.ContractNumber, b.Unit, b.Document = f.ContractNumber.orStored(b.ContractNumber), f.Unit.orStored(b.Unit), f.Document.orStored(b.Document)
	// Compare by value, so that 2,50 equals 2,5.
	if consumption := f.Consumption.orStored(b.Consumption); consumption == nil || b.Consumption == nil || !consumption.Equal(b.Consumption.Decimal) {
		b.Consumption = consumption
	}
	return b
}

type contractKey struct {
	person value.ID
	number string
}

func readKnown(r db.Reader, batch []ImportRow) (map[string]*Bill, map[contractKey]value.ID, error) {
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
	contracts := map[contractKey]value.ID{}
	for _, record := range records {
		// Schleupen's numbers are unique only within a division.
		key := contractKey{record.PersonID, *record.Number}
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

// MarkImportEnded records that the first import is over, so that later bills get notices.
func MarkImportEnded(tx *db.Tx) error { return db.SetMetadata(tx, firstImportEntry, "ended") }
