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

// newsDays is the age up to which an added bill is news. An older one is history that was loaded late.
const newsDays = 45

// ErrOthersBill refuses facts whose number another person's bill has.
var ErrOthersBill = errors.New("the bill belongs to another person")

// Facts is a bill as an export has it.
type Facts struct {
	PersonID value.ID
	Number   string
	Amount   value.Money

	Open                    Fact[value.Money]
	IssuedOn, DueOn         Fact[value.Date]
	PeriodFrom, PeriodUntil Fact[value.Date]
	Consumption             Fact[value.Decimal]
	ContractNumber, Unit    Fact[string]
	Document                Fact[string]
}

// Fact is a value that an export may have a column for. Without one, what is stored stays.
type Fact[T any] struct {
	Given bool
	Value *T
}

func (f Fact[T]) over(known *T) *T {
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

// Merge is what a batch of different bills comes to. It takes the same few statements however many there are.
type Merge struct {
	// Outcomes are in the order of the facts.
	Outcomes []Outcome

	rows   []*Bill
	events []event.Event
}

// Outcome is what the facts of one bill come to.
type Outcome struct {
	Added, Changed bool
	// Refreshed says that only the time has changed at which the open amount held.
	Refreshed bool
	// Outdated says that the facts differ, and a newer export has won over them.
	Outdated bool
	Refusal  error
}

// NewMerge compares facts with what is stored. It writes nothing. To Store it, r must be the same transaction.
func NewMerge(r db.Reader, batch []Facts, export Export, now time.Time) (*Merge, error) {
	known, contracts, err := readKnown(r, batch)
	if err != nil {
		return nil, err
	}
	m, newID := &Merge{Outcomes: make([]Outcome, len(batch))}, value.NeighbouringIDs()
	for i, f := range batch {
		before := known[f.Number]
		b := f.over(value.OrZero(before))
		b.ContractID = contracts[heldNumber{f.PersonID, value.OrZero(b.ContractNumber)}]
		o := &m.Outcomes[i]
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

func (f Facts) over(b Bill) Bill {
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

func readKnown(r db.Reader, batch []Facts) (map[string]*Bill, map[heldNumber]value.ID, error) {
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

// Store writes the merge, and emits its events.
func (m *Merge) Store(tx *event.Tx) error {
	for _, e := range m.events {
		tx.Emit(e)
	}
	return bills.PutAll(tx.Tx, m.rows)
}

const firstImportFact = "first import of bills"

// FirstImportEnded reports whether an import of bills has ever run to its end.
func FirstImportEnded(r db.Reader) (bool, error) {
	ended, err := db.Fact(r, firstImportFact)
	return ended != "", err
}

// NoteImportEnded makes the bills that later imports add news.
func NoteImportEnded(tx *db.Tx) error { return db.SetFact(tx, firstImportFact, "ended") }
