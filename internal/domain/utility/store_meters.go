package utility

import (
	"cmp"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (s *storing) meters(contractID value.ID, listed []MeterFacts) error {
	if listed == nil {
		return nil
	}
	rest, err := meters.All(s.tx, db.Eq("contract_id", contractID), db.Asc("number"))
	if err != nil {
		return err
	}
	for _, facts := range listed {
		known := take(&rest, func(m *Meter) bool { return m.Number == facts.Number })
		meter := Meter{ID: value.OrZero(known).ID, ContractID: contractID, Number: facts.Number}
		if known == nil {
			meter.ID = s.newID(MeterPrefix)
		}
		if err := put(s, meters, known, meter); err != nil {
			return err
		}
		if err := s.registers(meter, facts.Registers); err != nil {
			return err
		}
	}
	for _, gone := range rest {
		if err := put(s, meters, gone, Meter{gone.ID, contractID, gone.Number, true}); err != nil {
			return err
		}
	}
	return nil
}

func (s *storing) registers(meter Meter, listed []RegisterImport) error {
	rest, err := registers.All(s.tx, db.Eq("meter_id", meter.ID), db.Asc("position"))
	if err != nil {
		return err
	}
	next := len(rest)
	for _, facts := range listed {
		known := take(&rest, func(r *Register) bool { return r.MayBe(facts.RegisterFacts) })
		r := value.OrZero(known)
		if known == nil {
			r = Register{ID: s.newID(RegisterPrefix), contractID: meter.ContractID, meterID: meter.ID, position: next}
			next++
		}
		r.RegisterFacts = RegisterFacts{cmp.Or(facts.OBISCode, r.OBISCode), cmp.Or(facts.Number, r.Number), cmp.Or(facts.Unit, r.Unit), cmp.Or(facts.Digits, r.Digits)}
		if err := put(s, registers, known, r); err != nil {
			return err
		}
		if err := s.reading(r, facts); err != nil {
			return err
		}
	}
	return nil
}

// MayBe reports whether nothing that both say tells two registers apart.
func (r RegisterFacts) MayBe(other RegisterFacts) bool {
	agree := func(a, b *string) bool { return a == nil || b == nil || *a == *b }
	return agree(r.OBISCode, other.OBISCode) && agree(r.Number, other.Number)
}

// reading takes one of the gateway's own that comes back for the same reading.
// An export may give only its day.
func (s *storing) reading(r Register, facts RegisterImport) error {
	if facts.LastValue == nil {
		return nil
	}
	at := facts.LastReadAt.Truncate(time.Minute).UTC()
	day := value.Today(at)
	sameDay, err := readings.All(s.tx, db.And(db.Eq("register_id", r.ID), db.In("status", []ReadingStatus{ReadingSubmitted, ReadingImported}),
		db.Where("read_at >= ? AND read_at < ?", day.Start(value.Berlin), day.AddDays(1).Start(value.Berlin))), db.Desc("read_at"))
	if err != nil {
		return err
	}
	if known := take(&sameDay, func(r *Reading) bool { return r.Value.Equal(facts.LastValue.Decimal) }); known != nil {
		row := *known
		row.Status = ReadingImported
		return put(s, readings, known, row)
	}
	row := Reading{*facts.LastValue, at, ReadingImported, readingPrefix.New(), r.contractID, r.ID}
	switch twin := take(&sameDay, func(r *Reading) bool { return r.ReadAt.Equal(at) }); {
	case twin == nil:
	case twin.Status == ReadingSubmitted:
		// It may be a correction that the export does not have yet.
		return nil
	default:
		row.id = twin.id
	}
	return put(s, readings, nil, row)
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
