package utility

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var meterSeparators = strings.NewReplacer(" ", "", "-", "")

// NormalMeterNumber is the form in which meter numbers are compared: in capitals, without
// blanks and hyphens. They are stored and sent as Schleupen spells them.
func NormalMeterNumber(number string) string { return strings.ToUpper(meterSeparators.Replace(number)) }

// sameMeter matches the meters with a number, however it is spelled. The index meters_by_normal_number has this expression.
func sameMeter(number string) db.Cond {
	return db.Eq("UPPER(REPLACE(REPLACE(number, ' ', ''), '-', ''))", NormalMeterNumber(number))
}

// addMeter gives a new contract its meter.
func addMeter(tx *event.Tx, contractID value.ID, meter MeterImport) error {
	m := &Import{stored: &storedBatch{}, newID: value.Prefix.New}
	m.mergeMeters(contractID, []MeterImport{meter})
	return m.write(tx)
}

func (m *Import) mergeMeters(contractID value.ID, listed []MeterImport) {
	if listed == nil {
		return
	}
	rest := slices.Clone(m.stored.meters[contractID])
	for _, imported := range listed {
		known := take(&rest, func(meter *Meter) bool { return meter.Number == imported.Number })
		if known == nil {
			known = take(&rest, func(meter *Meter) bool { return NormalMeterNumber(meter.Number) == NormalMeterNumber(imported.Number) })
		}
		meter := value.OrZero(known)
		if known == nil {
			meter = Meter{ID: m.newID(MeterPrefix), ContractID: contractID}
		}
		meter.Number, meter.Removed = imported.Number, imported.Removed
		m.meters.put(m, meter.ID, known, &meter)
		m.mergeRegisters(meter, imported.Registers)
	}
	for _, known := range rest {
		gone := *known
		gone.Removed = true
		m.meters.put(m, gone.ID, known, &gone)
	}
}

func (m *Import) mergeRegisters(meter Meter, listed []RegisterImport) {
	rest := slices.Clone(m.stored.registers[meter.ID])
	next := len(rest)
	for _, imported := range listed {
		known := take(&rest, func(r *Register) bool { return r.Matches(imported.RegisterInfo) })
		r := value.OrZero(known)
		if known == nil {
			r = Register{ID: m.newID(RegisterPrefix), contractID: meter.ContractID, meterID: meter.ID, position: next}
			next++
		}
		r.RegisterInfo = RegisterInfo{cmp.Or(imported.OBISCode, r.OBISCode), cmp.Or(imported.Number, r.Number), cmp.Or(imported.Unit, r.Unit), cmp.Or(imported.Digits, r.Digits)}
		m.registers.put(m, r.ID, known, &r)
		stored := slices.Clone(m.stored.readings[r.ID])
		for _, reading := range imported.readings() {
			m.mergeReading(r, reading, &stored)
		}
	}
}

// mergeReading merges an imported reading. A stored one with the same value and day is the same
// reading, since an export may give only the day.
func (m *Import) mergeReading(r Register, imported ReadingImport, stored *[]*Reading) {
	at := imported.ReadAt.Truncate(time.Minute).UTC()
	known := take(stored, func(r *Reading) bool {
		return r.Value.Equal(imported.Value.Decimal) && value.Today(r.ReadAt) == value.Today(at)
	})
	row := value.OrZero(known)
	if known == nil {
		row = Reading{Value: imported.Value, ReadAt: at, contractID: r.contractID, registerID: r.ID}
		switch sameMinute := take(stored, func(r *Reading) bool { return r.ReadAt.Equal(at) }); {
		case sameMinute == nil:
			row.id = m.newID(readingPrefix)
		case sameMinute.Status == ReadingSubmitted:
			// It may be a correction that the export does not have yet.
			return
		default:
			row.id = sameMinute.id
		}
	}
	row.Status, row.Estimated = ReadingImported, *cmp.Or(imported.Estimated, &row.Estimated)
	m.readings.put(m, row.id, known, &row)
}
