package utility

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// storedBatch is what the gateway has stored on a batch's contracts.
type storedBatch struct {
	catalogue Catalogue
	byNumber  map[string][]*contract.Record
	// moveIns are each holder's contracts that wait for their number.
	moveIns map[value.ID][]*contract.Record

	terms      map[value.ID]*Terms
	agreements precedence.Agreements
	units      map[int64]*BillingUnit
	points     map[value.ID]*SupplyPoint
	pointIDs   map[int64]value.ID
	meters     map[value.ID][]*Meter
	registers  map[value.ID][]*Register
	readings   map[value.ID][]*Reading
}

func readStored(r db.Reader, batch []ImportRow, catalogue Catalogue) (*storedBatch, error) {
	k := &storedBatch{
		catalogue: catalogue, byNumber: map[string][]*contract.Record{}, moveIns: map[value.ID][]*contract.Record{},
		units: map[int64]*BillingUnit{}, points: map[value.ID]*SupplyPoint{}, pointIDs: map[int64]value.ID{},
	}
	ids, err := k.readContracts(r, batch)
	if err != nil {
		return nil, err
	}
	if len(ids) > 0 {
		if err := k.readParts(r, ids, batch); err != nil {
			return nil, err
		}
	}
	return k, k.readPlaces(r, batch)
}

func (k *storedBatch) readContracts(r db.Reader, batch []ImportRow) (ids []value.ID, err error) {
	numbers, holders := make([]string, len(batch)), make([]value.ID, len(batch))
	for i, f := range batch {
		numbers[i], holders[i] = f.Number, f.PersonID
	}
	numbered, err := contract.WithNumbers(r, value.Schleupen, numbers)
	if err != nil {
		return nil, err
	}
	for _, record := range numbered {
		k.byNumber[*record.Number], ids = append(k.byNumber[*record.Number], record), append(ids, record.ID)
	}
	waiting, err := contract.Unnumbered(r, value.Schleupen, holders)
	for _, record := range waiting {
		k.moveIns[record.PersonID], ids = append(k.moveIns[record.PersonID], record), append(ids, record.ID)
	}
	return ids, err
}

func (k *storedBatch) readParts(r db.Reader, ids []value.ID, batch []ImportRow) error {
	var errs [5]error
	k.terms, errs[0] = db.ByKeys(r, terms, ids, db.Cond{})
	k.agreements, errs[1] = precedence.Load(r, ids)
	k.meters, errs[2] = db.GroupsBy(r, meters, "contract_id", ids, db.Cond{}, db.Asc("number"))
	var meterIDs, registerIDs []value.ID
	for _, meter := range slices.Concat(slices.Collect(maps.Values(k.meters))...) {
		meterIDs = append(meterIDs, meter.ID)
	}
	k.registers, errs[3] = db.GroupsBy(r, registers, "meter_id", meterIDs, db.Cond{}, db.Asc("position"))
	for _, register := range slices.Concat(slices.Collect(maps.Values(k.registers))...) {
		registerIDs = append(registerIDs, register.ID)
	}
	if earliest := earliestReading(batch); !earliest.IsZero() {
		relevant := db.And(db.In("status", []ReadingStatus{ReadingSubmitted, ReadingImported}), db.Where("read_at >= ?", value.Today(earliest).Start(value.Berlin)))
		k.readings, errs[4] = db.GroupsBy(r, readings, "register_id", registerIDs, relevant, db.Desc("read_at"))
	}
	return cmp.Or(errs[:]...)
}

func earliestReading(batch []ImportRow) (earliest time.Time) {
	for _, f := range batch {
		for _, meter := range f.Meters {
			for _, register := range meter.Registers {
				for _, reading := range register.readings() {
					if earliest.IsZero() || reading.ReadAt.Before(earliest) {
						earliest = reading.ReadAt
					}
				}
			}
		}
	}
	return earliest
}

func (k *storedBatch) readPlaces(r db.Reader, batch []ImportRow) error {
	unitNumbers, pointNumbers := make([]int64, len(batch)), make([]int64, len(batch))
	for i, f := range batch {
		unitNumbers[i], pointNumbers[i] = f.BillingUnit, f.SupplyPoint
	}
	units, err := billingUnits.All(r, db.In("number", unitNumbers), db.Asc("number"))
	if err != nil {
		return err
	}
	for _, unit := range units {
		k.units[unit.number] = unit
	}
	wanted := db.In("number", pointNumbers)
	if len(k.terms) > 0 {
		var current []value.ID
		for _, t := range k.terms {
			current = append(current, t.SupplyPointID)
		}
		wanted = db.Or(wanted, db.In("id", current))
	}
	points, err := supplyPoints.All(r, wanted, db.Asc("number"))
	for _, point := range points {
		k.addPoint(point)
	}
	return err
}

func (k *storedBatch) addPoint(point *SupplyPoint) {
	if k.points[point.ID] = point; point.number != nil {
		k.pointIDs[*point.number] = point.ID
	}
}

// take returns the contract with the row's number, or else the holder's move-in on one of its meters, or nil.
func (k *storedBatch) take(f ImportRow) *contract.Record {
	// A contract may have been stored under its division's name, or in another letter case.
	inDivision := func(record *contract.Record) bool {
		stored := k.terms[record.ID].Division
		return stored == f.Division || value.OrZero(k.catalogue.FindDivision(stored)).Code == f.Division
	}
	numbered, moveIns := slices.Clone(k.byNumber[f.Number]), k.moveIns[f.PersonID]
	if record := cmp.Or(take(&numbered, func(record *contract.Record) bool { return k.terms[record.ID].Division == f.Division }), take(&numbered, inDivision)); record != nil {
		return record
	}
	record := take(&moveIns, func(record *contract.Record) bool {
		return inDivision(record) && slices.ContainsFunc(k.meters[record.ID], func(meter *Meter) bool {
			return slices.ContainsFunc(f.Meters, func(listed MeterImport) bool {
				return NormalMeterNumber(listed.Number) == NormalMeterNumber(meter.Number)
			})
		})
	})
	k.moveIns[f.PersonID] = moveIns
	return record
}

// take removes and returns the first row that matches, or nil.
func take[T any](rows *[]*T, matches func(*T) bool) *T {
	i := slices.IndexFunc(*rows, matches)
	if i < 0 {
		return nil
	}
	row := (*rows)[i]
	*rows = slices.Delete(*rows, i, i+1)
	return row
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
