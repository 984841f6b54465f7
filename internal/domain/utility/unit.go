package utility

import (
	"strings"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/platform/value"
)

const cubicMetres = "m³"

var (
	unitSpellings = strings.NewReplacer("m3", cubicMetres, "cbm", cubicMetres, " ", "")
	// powersOfTen relates each unit of energy to a kilowatt hour.
	powersOfTen = map[string]int32{"wh": -3, "kwh": 0, "mwh": 3, "gwh": 6}
)

func normalUnit(unit *string) string {
	return unitSpellings.Replace(strings.ToLower(value.OrZero(unit)))
}

// conversion returns the factor from one unit to another. A unit that is not known counts as the other.
func conversion(from, to *string) (factor decimal.Decimal, known bool) {
	if from == nil || to == nil || normalUnit(from) == normalUnit(to) {
		return decimal.NewFromInt(1), true
	}
	source, sourceKnown := powersOfTen[normalUnit(from)]
	target, targetKnown := powersOfTen[normalUnit(to)]
	return decimal.New(1, source-target), sourceKnown && targetKnown
}

// meteredUnit is the unit of a register that names none.
func (d *Division) meteredUnit() *string {
	if d.unitsPerCubicMetre != nil {
		return new(cubicMetres)
	}
	return d.Unit
}

// billedPer returns the factor from a register's unit to the unit that the division bills.
func (d *Division) billedPer(unit *string) (factor decimal.Decimal, known bool) {
	if unit == nil {
		unit = d.meteredUnit()
	}
	if d.unitsPerCubicMetre != nil && normalUnit(unit) == cubicMetres && normalUnit(d.Unit) != cubicMetres {
		return d.unitsPerCubicMetre.Decimal, true
	}
	return conversion(unit, d.Unit)
}
