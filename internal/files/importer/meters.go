package importer

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	meterNumber = &column{
		headers: []string{"meter_number", "Zählernummer", "Zählernr.", "Zähler"}, field: "meterNumber",
		normalize: func(_ *file, number string) string { return utility.NormalMeterNumber(number) },
	}
	removedOn      = &column{headers: []string{"removed_on", "Ausbaudatum"}}
	obisCode       = &column{headers: []string{"obis_code", "OBIS", "OBIS-Kennzahl"}, field: "obisCode"}
	registerNumber = &column{headers: []string{"register_number", "Zählwerk", "Zählwerksnummer", "Zählwerknummer"}, field: "registerNumber"}
	unit           = &column{headers: []string{"unit", "Einheit"}, field: "unit"}
	digits         = &column{headers: []string{"digits", "Vorkommastellen"}}
	reading        = &column{headers: []string{"reading", "Zählerstand", "Zählwerksstand", "Stand"}, decimal: true}
	estimated      = &column{headers: []string{"estimated", "Geschätzt", "Schätzung"}}
	readAt         = &column{headers: []string{"read_at", "Ablesedatum", "Ablesezeitpunkt", "Zeitpunkt"}}
)

const (
	maxOBISCode = 24
	maxUnit     = 10
)

// readMeters returns a contract's meters, or nil if the file has no meter column.
func readMeters(f *file, e *entry) []utility.MeterImport {
	var meters []utility.MeterImport
	if f.has(meterNumber) {
		meters = []utility.MeterImport{}
	}
	for _, r := range e.rows {
		number, register := r.key(meterNumber), readRegister(r)
		r.check(func(check value.Check) { check.OptionalText(meterNumber.field, &number, schleupen.MaxMeterNumber) })
		if number == "" {
			if register.RegisterInfo != (utility.RegisterInfo{}) || register.History != nil {
				r.fail(meterNumber, "a register or a reading needs its meter's number")
			}
			continue
		}
		i := slices.IndexFunc(meters, func(m utility.MeterImport) bool {
			return utility.NormalMeterNumber(m.Number) == utility.NormalMeterNumber(number)
		})
		if i < 0 {
			i, meters = len(meters), append(meters, utility.MeterImport{Number: number})
		}
		if day := readNonEmpty(r, removedOn, sheet.Cell.Date); day != nil && !day.After(value.Today(f.now)) {
			meters[i].Removed = true
		}
		addRegister(r, &meters[i], register)
	}
	return meters
}

// addRegister adds a register to the meter. If the meter has it already, the row adds a reading.
func addRegister(r *row, meter *utility.MeterImport, register utility.RegisterImport) {
	var same []*utility.RegisterImport
	for i := range meter.Registers {
		if meter.Registers[i].Matches(register.RegisterInfo) {
			same = append(same, &meter.Registers[i])
		}
	}
	if len(same) == 0 {
		meter.Registers = append(meter.Registers, register)
		return
	}
	known := same[0]
	sameMinute := func(other utility.ReadingImport) bool {
		return other.ReadAt.Truncate(time.Minute).Equal(register.History[0].ReadAt.Truncate(time.Minute))
	}
	if len(same) > 1 || register.History == nil || slices.ContainsFunc(known.History, sameMinute) {
		r.fail(obisCode, "an earlier row has this register of the meter; tell registers apart by their OBIS code or number, and readings by their date")
		return
	}
	known.History = append(known.History, register.History...)
	known.OBISCode, known.Number = cmp.Or(known.OBISCode, register.OBISCode), cmp.Or(known.Number, register.Number)
	known.Unit, known.Digits = cmp.Or(known.Unit, register.Unit), cmp.Or(known.Digits, register.Digits)
}

func readRegister(r *row) (register utility.RegisterImport) {
	register.OBISCode, register.Number = readNonEmpty(r, obisCode, sheet.Cell.Text), readNonEmpty(r, registerNumber, sheet.Cell.Code)
	register.Unit = readNonEmpty(r, unit, unitName)
	r.check(func(check value.Check) {
		check.OptionalText(obisCode.field, register.OBISCode, maxOBISCode)
		check.OptionalText(registerNumber.field, register.Number, schleupen.MaxRegisterNumber)
		check.OptionalText(unit.field, register.Unit, maxUnit)
	})
	if count := r.positiveInt(digits); count > schleupen.MaxReadingDigits {
		r.fail(digits, fmt.Sprintf("a register has at most %d digits", schleupen.MaxReadingDigits))
	} else {
		register.Digits = value.OrNil(int(count))
	}

	amount := readNonEmpty(r, reading, func(cell sheet.Cell) (value.Decimal, error) { return cell.Number(r.file.decimalMark) })
	switch at := readNonEmpty(r, readAt, sheet.Cell.Time); {
	case amount == nil:
	case amount.IsNegative() || !amount.Fits(schleupen.MaxReadingDecimals):
		r.fail(reading, fmt.Sprintf("a reading is not negative, and has at most %d decimals", schleupen.MaxReadingDecimals))
	case at == nil:
		r.fail(readAt, "a reading needs its date")
	case value.Today(*at).After(value.Today(r.file.now)):
		r.fail(readAt, "the date must not be in the future")
	default:
		register.History = []utility.ReadingImport{{Value: *amount, ReadAt: *at, Estimated: read(r, estimated, yesOrNo)}}
	}
	return register
}

// unitName gives the units of energy their usual spelling, and leaves others as they are.
func unitName(cell sheet.Cell) (string, error) {
	text, err := cell.Text()
	return cmp.Or(map[string]string{"kwh": "kWh", "mwh": "MWh"}[fold(norm.NFKC.String(text))], text), err
}
