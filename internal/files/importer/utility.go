package importer

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	contractNumber = &column{headers: headed("contract_number", "Vertragsnummer", "Vertragsnr.", "Vertrag"), field: "number", required: true}
	division       = &column{headers: headed("division", "Sparte"), field: "division", required: true}
	validFrom      = &column{headers: headed("valid_from", "Vertragsbeginn", "Beginn", "Gültig ab")}
	validUntil     = &column{headers: headed("valid_until", "Vertragsende", "Ende", "Gültig bis")}
	tariff         = &column{headers: headed("tariff", "Tarif"), field: "tariff"}
	instalment     = &column{headers: headed("instalment", "Abschlag"), field: "instalment", decimal: true}
	billingUnit    = &column{headers: headed("billing_unit", "Abrechnungseinheit")}
	supplyPoint    = &column{headers: headed("supply_point", "Abnahmestelle", "Verbrauchsstelle")}

	meterNumber    = &column{headers: headed("meter_number", "Zählernummer", "Zählernr.", "Zähler"), field: "meterNumber"}
	obisCode       = &column{headers: headed("obis_code", "OBIS", "OBIS-Kennzahl"), field: "obisCode"}
	registerNumber = &column{headers: headed("register_number", "Zählwerk", "Zählwerksnummer"), field: "registerNumber"}
	unit           = &column{headers: headed("unit", "Einheit"), field: "unit"}
	digits         = &column{headers: headed("digits", "Vorkommastellen")}
	reading        = &column{headers: headed("reading", "Zählerstand"), decimal: true}
	readAt         = &column{headers: headed("read_at", "Ablesedatum")}
)

var utilityContracts = &Kind{
	name: "utility-contracts",
	columns: []*column{
		customerNumber, schleupenPIN, contractNumber, division, validFrom, validUntil, tariff, instalment, billingUnit, supplyPoint,
		street, houseNumber, postalCode, city, district, country, meterNumber, obisCode, registerNumber, unit, digits, reading, readAt,
	},
	batch:    40,
	together: []*column{division, contractNumber},
	read:     owned(readUtilityContract),
}

const (
	maxOBISCode = 24
	maxUnit     = 10
	// noEnd is the year from which billing systems mean a date as "never".
	noEnd = 2999
)

func readUtilityContract(f *file, e *entry) storeFor {
	first := e.rows[0]
	facts := utility.Facts{
		Number: e.shared(contractNumber).key(contractNumber), Division: e.shared(division).key(division), AsOf: f.asOf,
		ValidFrom: given(e.shared(validFrom), validFrom, sheet.Cell.Date), ValidUntil: e.shared(validUntil).date(validUntil),
		Tariff:      given(e.shared(tariff), tariff, sheet.Cell.Code),
		BillingUnit: e.shared(billingUnit).whole(billingUnit), SupplyPoint: e.shared(supplyPoint).whole(supplyPoint),
		SupplyAddress: readSupplyAddress(e), Meters: readMeters(f, e),
	}
	if last := value.OrZero(facts.ValidUntil); last.Year >= noEnd {
		facts.ValidUntil = new(value.Date)
	} else if !last.IsZero() && facts.ValidFrom != nil && last.Before(*facts.ValidFrom) {
		e.shared(validUntil).fail(validUntil, "the contract ends before it begins")
	}
	first.check(func(check value.Check) {
		check.Text(contractNumber.field, facts.Number, schleupen.MaxContractNumber)
		check.Text(division.field, facts.Division, schleupen.MaxDivision)
		check.OptionalText(tariff.field, facts.Tariff, schleupen.MaxTariff)
		if amount := e.shared(instalment).euros(instalment); amount != nil {
			facts.Instalment = new(check.Euros(instalment.field, *amount, 0))
		}
	})
	if facts.BillingUnit != 0 {
		e.shared(billingUnit).ownedBy(billingUnit, strconv.FormatInt(facts.BillingUnit, 10), e.shared(customerNumber).key(customerNumber))
	}
	return func(tx *event.Tx, owner value.ID) error {
		known, err := utility.IsStored(tx, facts.Division, facts.Number)
		if err != nil {
			return err
		}
		facts.PersonID, e.added = owner, !known
		switch e.changed, err = utility.Store(tx, facts); {
		case errors.Is(err, utility.ErrOthersContract):
			first.fail(contractNumber, err.Error())
		case errors.Is(err, utility.ErrOthersUnit):
			e.shared(billingUnit).fail(billingUnit, err.Error())
		default:
			return err
		}
		return nil
	}
}

// whole reads one of Schleupen's numbers, and returns 0 for none.
func (r *row) whole(c *column) int64 {
	return value.OrZero(given(r, c, func(cell sheet.Cell) (int64, error) {
		text, err := cell.Code()
		if err != nil {
			return 0, err
		}
		number, err := strconv.ParseInt(text, 10, 64)
		if err != nil || number <= 0 {
			return 0, fmt.Errorf("%q is not a positive whole number in plain digits", text)
		}
		return number, nil
	}))
}

// readSupplyAddress returns a whole address, or nil.
func readSupplyAddress(e *entry) *person.AddressInput {
	address := readAddress(e.shared).Over(person.AddressInput{})
	if address.IsBlank() {
		return nil
	}
	e.shared(postalCode).check(func(check value.Check) {
		// A plot may have no house number.
		numbered := address
		if numbered.HouseNumber == nil {
			numbered.HouseNumber = new("-")
		}
		numbered.Checked(check)
	})
	return &address
}

// readMeters returns nil for a file that says nothing of meters.
func readMeters(f *file, e *entry) []utility.MeterFacts {
	var meters []utility.MeterFacts
	if f.has(meterNumber) {
		meters = []utility.MeterFacts{}
	}
	for _, r := range e.rows {
		number, register := r.key(meterNumber), readRegister(r)
		r.check(func(check value.Check) { check.OptionalText(meterNumber.field, &number, schleupen.MaxMeterNumber) })
		if number == "" {
			if register != (utility.RegisterImport{}) {
				r.fail(meterNumber, "a register or a reading needs its meter's number")
			}
			continue
		}
		i := slices.IndexFunc(meters, func(m utility.MeterFacts) bool { return m.Number == number })
		if i < 0 {
			i, meters = len(meters), append(meters, utility.MeterFacts{Number: number})
		}
		if slices.ContainsFunc(meters[i].Registers, func(other utility.RegisterImport) bool { return other.MayBe(register.RegisterFacts) }) {
			r.fail(obisCode, "an earlier row has this register of the meter; tell registers apart by their OBIS code or number")
		}
		meters[i].Registers = append(meters[i].Registers, register)
	}
	return meters
}

func readRegister(r *row) (register utility.RegisterImport) {
	register.OBISCode, register.Number = given(r, obisCode, sheet.Cell.Text), given(r, registerNumber, sheet.Cell.Code)
	register.Unit = given(r, unit, sheet.Cell.Text)
	r.check(func(check value.Check) {
		check.OptionalText(obisCode.field, register.OBISCode, maxOBISCode)
		check.OptionalText(registerNumber.field, register.Number, schleupen.MaxRegisterNumber)
		check.OptionalText(unit.field, register.Unit, maxUnit)
	})
	if count := r.whole(digits); count > schleupen.MaxReadingDigits {
		r.fail(digits, fmt.Sprintf("a register has at most %d digits", schleupen.MaxReadingDigits))
	} else {
		register.Digits = value.OrNil(int(count))
	}

	last := given(r, reading, func(cell sheet.Cell) (value.Decimal, error) { return cell.Number(r.file.mark) })
	switch at := given(r, readAt, sheet.Cell.Time); {
	case last == nil:
	case last.IsNegative() || !last.Fits(schleupen.MaxReadingDecimals):
		r.fail(reading, fmt.Sprintf("a reading is not negative, and has at most %d decimals", schleupen.MaxReadingDecimals))
	case at == nil:
		r.fail(readAt, "a reading needs its date")
	case value.Today(*at).After(value.Today(r.file.now)):
		r.fail(readAt, "the date must not be in the future")
	default:
		register.LastValue, register.LastReadAt = last, *at
	}
	return register
}
