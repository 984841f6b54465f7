package importer

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	contractNumber = &column{headers: headed("contract_number", "Vertragsnummer", "Vertragsnr.", "Vertrag"), field: "number", required: true}
	division       = &column{headers: headed("division", "Sparte", "Geschäftsbereich"), field: "division", required: true, normal: divisionCode}
	validFrom      = &column{headers: headed("valid_from", "Vertragsbeginn", "Beginn", "Gültig ab")}
	validUntil     = &column{headers: headed("valid_until", "Vertragsende", "Ende", "Gültig bis")}
	tariff         = &column{headers: headed("tariff", "Tarif", "Tarifkürzel"), field: "tariff"}
	instalment     = &column{headers: headed("instalment", "Abschlag", "Abschlagsbetrag"), field: "instalment", decimal: true}
	billingUnit    = &column{headers: headed("billing_unit", "Rechnungseinheit", "RechnungseinheitId", "Id der Rechnungseinheit", "Abrechnungseinheit")}
	supplyPoint    = &column{headers: headed("supply_point", "Abnahmestelle", "Id der Abnahmestelle", "Verbrauchsstelle")}
)

var utilityContracts = &Kind{
	name: "utility-contracts",
	columns: []*column{
		customerNumber, schleupenPIN, contractNumber, division, validFrom, validUntil, tariff, instalment, billingUnit, supplyPoint,
		minimumTerm, minimumTermUntil, noticePeriod, basicSupply, street, houseNumber, houseNumberSuffix, houseNumberPart, postalCode, city, district, country,
		meterNumber, removedOn, obisCode, registerNumber, unit, digits, reading, readAt, estimated,
	},
	batch:    200,
	together: []*column{division, contractNumber},
	read:     readUtilityContracts,
}

// noEnd is the year from which billing systems mean a date as "never".
const noEnd = 2999

func readUtilityContracts(f *file, batch []*entry) work {
	owners, rows := readOwners(batch), make([]utility.ImportRow, len(batch))
	for i, e := range batch {
		rows[i] = readUtilityContract(f, e)
	}
	compare := func(r db.Reader, now time.Time) (*utility.Import, error) {
		good, goodRows, err := assignOwners(r, owners, rows, func(row *utility.ImportRow, owner value.ID) { row.PersonID = owner })
		if err != nil {
			return nil, err
		}
		merge, err := utility.NewImport(r, goodRows, f.catalogue, now)
		if err != nil {
			return nil, err
		}
		for i, o := range merge.Results {
			switch e := good[i]; {
			case errors.Is(o.Refusal, utility.ErrOthersUnit):
				e.shared(billingUnit).fail(billingUnit, o.Refusal.Error())
			case o.Refusal != nil:
				e.rows[0].fail(contractNumber, o.Refusal.Error())
			default:
				e.result = compared(o.Added, o.Changed, o.Comparison)
			}
		}
		return merge, nil
	}
	return compareAndStore(f, owners.named, compare, (*utility.Import).Store)
}

func readUtilityContract(f *file, e *entry) utility.ImportRow {
	row := utility.ImportRow{
		Number: e.shared(contractNumber).key(contractNumber), Division: e.shared(division).division(), AsOf: f.export.AsOf, Undated: f.export.Undated,
		ValidFrom: given(e.shared(validFrom), validFrom, sheet.Cell.Date), ValidUntil: e.shared(validUntil).date(validUntil),
		BillingUnit: e.shared(billingUnit).whole(billingUnit), SupplyPoint: e.shared(supplyPoint).whole(supplyPoint),
		SupplyAddress: readSupplyAddress(e), Meters: readMeters(f, e), Term: readTerm(e),
	}
	row.Tariff = e.shared(tariff).tariff(row.Division)
	if last := value.OrZero(row.ValidUntil); last.Year >= noEnd {
		row.ValidUntil = new(value.Date)
	} else if !last.IsZero() && row.ValidFrom != nil && last.Before(*row.ValidFrom) {
		e.shared(validUntil).fail(validUntil, "the contract ends before it begins")
	}
	e.rows[0].check(func(check value.Check) {
		check.Text(contractNumber.field, row.Number, schleupen.MaxContractNumber)
		check.Text(division.field, row.Division, schleupen.MaxDivision)
		check.OptionalText(tariff.field, row.Tariff, schleupen.MaxTariff)
		if amount := e.shared(instalment).euros(instalment); amount != nil {
			row.Instalment = new(check.Euros(instalment.field, *amount, 0))
		}
	})
	if row.BillingUnit != 0 {
		e.shared(billingUnit).ownedBy(billingUnit, strconv.FormatInt(row.BillingUnit, 10), e.shared(customerNumber).key(customerNumber))
	}
	return row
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
