package utility

import (
	"cmp"
	"errors"
	"reflect"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Facts is a whole contract as Schleupen had it at AsOf. A field that is nil or
// zero leaves what the gateway knows alone.
type Facts struct {
	// PersonID, Number, Division and AsOf are required.
	PersonID         value.ID
	Number, Division string
	AsOf             time.Time

	ValidFrom *value.Date
	// ValidUntil points to the zero Date for a contract that is open-ended.
	ValidUntil *value.Date
	Tariff     *string
	Instalment *value.Money

	BillingUnit   int64
	SupplyPoint   int64
	SupplyAddress *person.AddressInput
	// Meters are all that the contract has now. Its others count as removed.
	Meters []MeterFacts
}

// MeterFacts is a meter with its registers.
type MeterFacts struct {
	Number    string
	Registers []RegisterImport
}

// RegisterImport is a register with its last reading, if it has one.
type RegisterImport struct {
	RegisterFacts
	LastValue  *value.Decimal
	LastReadAt time.Time
}

// The conflicts that Store reports before it has written anything.
var (
	ErrOthersContract = errors.New("the contract belongs to another person")
	ErrOthersUnit     = errors.New("the billing unit belongs to another person")
)

// Store adds or updates a contract that exists in Schleupen, and reports whether
// that changed anything, in which case it emits the contract's event. It keeps
// what Schleupen has confirmed after AsOf and what is upcoming, and completes a
// move-in that still waits for its number.
func Store(tx *event.Tx, facts Facts) (changed bool, err error) {
	s := &storing{tx: tx, newID: value.Prefix.New}
	record, err := s.contract(facts)
	if err == nil && s.changed {
		contract.Changed(tx, record)
	}
	return s.changed, err
}

// IsStored reports whether the gateway has a division's contract with a number.
func IsStored(r db.Reader, division, number string) (bool, error) {
	record, _, err := byNumber(r, division, number)
	return record != nil, err
}

// Seed is Store for invented data: newID makes the ids, and there is no event.
func Seed(tx *event.Tx, facts Facts, newID func(value.Prefix) value.ID) error {
	_, err := (&storing{tx: tx, newID: newID}).contract(facts)
	return err
}

type storing struct {
	tx      *event.Tx
	newID   func(value.Prefix) value.ID
	changed bool
}

// put writes a row unless it equals the one that was read, which is nil for a new one.
func put[T any](s *storing, table *db.Table[T], read *T, row T) error {
	if read != nil && reflect.DeepEqual(*read, row) {
		return nil
	}
	s.changed = true
	return table.Put(s.tx.Tx, &row)
}

func (s *storing) contract(f Facts) (*contract.Record, error) {
	known, knownTerms, err := s.find(f)
	if err != nil {
		return nil, err
	}
	record, t := value.OrZero(known), value.OrZero(knownTerms)
	if known == nil {
		record = contract.Record{ID: s.newID(contract.UtilityPrefix), Vendor: value.Schleupen, PersonID: f.PersonID, CreatedAt: s.tx.Now}
		if f.ValidFrom != nil && f.ValidFrom.Before(value.Today(s.tx.Now)) {
			record.CreatedAt = f.ValidFrom.Start(value.Berlin)
		}
		t = Terms{ContractID: record.ID, Division: f.Division}
	}
	if record.PersonID != f.PersonID {
		return nil, ErrOthersContract
	}
	if t.BillingUnitID, err = s.billingUnit(f, t.BillingUnitID); err != nil {
		return nil, err
	}
	if t.SupplyPointID, err = s.supplyPoint(f, t.SupplyPointID); err != nil {
		return nil, err
	}
	if record.Number = &f.Number; !value.OrZero(t.ConfirmedAt).After(f.AsOf) {
		record.LastSeen = f.life(record.LastSeen)
	}
	if known == nil {
		record.AsOf = f.AsOf
		if err := contract.Insert(s.tx, &record); err != nil {
			return nil, err
		}
	}
	t.Tariffs, t.Instalments = t.Tariffs.imported(f.Tariff, f.AsOf), t.Instalments.imported(f.Instalment, f.AsOf)
	if err := put(s, terms, knownTerms, t); err != nil {
		return nil, err
	}
	if err := s.meters(record.ID, f.Meters); err != nil || known == nil {
		return &record, err
	}
	if s.changed = s.changed || !reflect.DeepEqual(*known, record); !s.changed {
		return &record, nil
	}
	if f.AsOf.After(record.AsOf) {
		record.AsOf = f.AsOf
	}
	return &record, contract.Update(s.tx, &record)
}

func (f Facts) life(known contract.Standing) contract.Standing {
	life := contract.Standing{Status: contract.Active, ValidFrom: cmp.Or(f.ValidFrom, known.ValidFrom)}
	if life.ValidUntil = value.OrNil(value.OrZero(cmp.Or(f.ValidUntil, known.ValidUntil))); life.ValidUntil != nil {
		life.Status = contract.Ending
	}
	return life
}

// find returns the contract with that number, or else the holder's move-in on one of its meters.
func (s *storing) find(f Facts) (*contract.Record, *Terms, error) {
	if record, t, err := byNumber(s.tx, f.Division, f.Number); record != nil || err != nil {
		return record, t, err
	}
	numbers := make([]string, len(f.Meters))
	for i, meter := range f.Meters {
		numbers[i] = meter.Number
	}
	t, err := terms.Find(s.tx, db.Eq("division", f.Division),
		db.Within("contract_id", "contracts", "id", db.Where("person_id = ? AND number IS NULL AND status = ?", f.PersonID, contract.Pending)),
		db.Within("contract_id", "meters", "contract_id", db.In("number", numbers)))
	if t == nil {
		return nil, nil, err
	}
	record, err := contract.Get(s.tx, t.ContractID)
	return record, t, err
}

// byNumber returns a division's contract with a number, or nil.
func byNumber(r db.Reader, division, number string) (*contract.Record, *Terms, error) {
	records, err := contract.WithNumber(r, value.Schleupen, number)
	for _, record := range records {
		if t, err := terms.Get(r, record.ID); err != nil || t.Division == division {
			return record, t, err
		}
	}
	return nil, nil, err
}

func (s *storing) billingUnit(f Facts, present value.ID) (value.ID, error) {
	if f.BillingUnit == 0 {
		return present, nil
	}
	unit, err := billingUnits.Find(s.tx, db.Eq("number", f.BillingUnit))
	switch {
	case err != nil:
		return "", err
	case unit == nil:
		unit = &BillingUnit{ID: s.newID(BillingUnitPrefix), PersonID: f.PersonID, number: f.BillingUnit}
		return unit.ID, put(s, billingUnits, nil, *unit)
	case unit.PersonID != f.PersonID:
		return "", ErrOthersUnit
	default:
		return unit.ID, nil
	}
}

func (s *storing) supplyPoint(f Facts, present value.ID) (value.ID, error) {
	if f.SupplyPoint == 0 && f.SupplyAddress == nil {
		return present, nil
	}
	known, err := supplyPoints.Find(s.tx, db.Eq("number", f.SupplyPoint))
	if known == nil && err == nil && present != "" {
		// A move-in's supply point gets its number here. One with another number is another place.
		known, err = supplyPoints.Find(s.tx, db.Eq("id", present), db.Maybe("(number IS NULL OR number = ?)", value.OrNil(f.SupplyPoint)))
	}
	if err != nil {
		return "", err
	}
	point := value.OrZero(known)
	if known == nil {
		point.ID = s.newID(SupplyPointPrefix)
	}
	point.number, point.Address = cmp.Or(value.OrNil(f.SupplyPoint), point.number), cmp.Or(f.SupplyAddress, point.Address)
	return point.ID, put(s, supplyPoints, known, point)
}
