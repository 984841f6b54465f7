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
	contractNumber = &column{headers: []string{"contract_number", "Vertragsnummer", "Vertragsnr.", "Vertrag"}, field: "number", required: true}
	division       = &column{headers: []string{"division", "Sparte", "Geschäftsbereich"}, field: "division", required: true, normalize: divisionCode}
	validFrom      = &column{headers: []string{"valid_from", "Vertragsbeginn", "Beginn", "Gültig ab"}}
	validUntil     = &column{headers: []string{"valid_until", "Vertragsende", "Ende", "Gültig bis"}}
	tariff         = &column{headers: []string{"tariff", "Tarif", "Tarifkürzel"}, field: "tariff"}
	instalment     = &column{headers: []string{"instalment", "Abschlag", "Abschlagsbetrag"}, field: "instalment", decimal: true}
	billingUnit    = &column{headers: []string{"billing_unit", "Rechnungseinheit", "RechnungseinheitId", "Id der Rechnungseinheit", "Abrechnungseinheit"}}
	supplyPoint    = &column{headers: []string{"supply_point", "Abnahmestelle", "Id der Abnahmestelle", "Verbrauchsstelle"}}
)

var utilityContracts = &Kind{
	name: "utility-contracts",
	columns: []*column{
		customerNumber, schleupenPIN, contractNumber, division, validFrom, validUntil, tariff, instalment, billingUnit, supplyPoint,
		minimumTerm, minimumTermUntil, noticePeriod, basicSupply, street, houseNumber, houseNumberSuffix, houseNumberPart, postalCode, city, district, country,
		meterNumber, removedOn, obisCode, registerNumber, unit, digits, reading, readAt, estimated,
	},
	batchSize: 200,
	groupBy:   []*column{division, contractNumber},
	read:      readUtilityContracts,
}

// openEndYear is the first year that billing systems use to mean "no end date".
const openEndYear = 2999

func readUtilityContracts(f *file, batch []*entry) batchJob {
	owners, rows := readOwners(batch), make([]utility.ImportRow, len(batch))
	for i, e := range batch {
		rows[i] = readUtilityContract(f, e)
	}
	compare := func(r db.Reader, now time.Time) (*utility.Import, error) {
		entries, valid, err := assignOwners(r, owners, rows, func(row *utility.ImportRow, owner value.ID) { row.PersonID = owner })
		if err != nil {
			return nil, err
		}
		merge, err := utility.NewImport(r, valid, f.catalogue, now)
		if err != nil {
			return nil, err
		}
		for i, o := range merge.Results {
			switch e := entries[i]; {
			case errors.Is(o.Refusal, utility.ErrOthersUnit):
				e.commonRow(billingUnit).fail(billingUnit, o.Refusal.Error())
			case o.Refusal != nil:
				e.rows[0].fail(contractNumber, o.Refusal.Error())
			default:
				e.result = resultOf(o.Added, o.Changed, o.Comparison)
			}
		}
		return merge, nil
	}
	return compareAndStore(f, owners.persons, compare, (*utility.Import).Store)
}

func readUtilityContract(f *file, e *entry) utility.ImportRow {
	row := utility.ImportRow{
		Number: e.commonRow(contractNumber).key(contractNumber), Division: e.commonRow(division).division(), AsOf: f.export.AsOf, Undated: f.export.Undated,
		ValidFrom: readNonEmpty(e.commonRow(validFrom), validFrom, sheet.Cell.Date), ValidUntil: e.commonRow(validUntil).date(validUntil),
		BillingUnit: e.commonRow(billingUnit).positiveInt(billingUnit), SupplyPoint: e.commonRow(supplyPoint).positiveInt(supplyPoint),
		SupplyAddress: readSupplyAddress(e), Meters: readMeters(f, e), Term: readTerm(e),
	}
	row.Tariff = e.commonRow(tariff).tariff(row.Division)
	if last := value.OrZero(row.ValidUntil); last.Year >= openEndYear {
		row.ValidUntil = new(value.Date)
	} else if !last.IsZero() && row.ValidFrom != nil && last.Before(*row.ValidFrom) {
		e.commonRow(validUntil).fail(validUntil, "the contract ends before it begins")
	}
	e.rows[0].check(func(check value.Check) {
		check.Text(contractNumber.field, row.Number, schleupen.MaxContractNumber)
		check.Text(division.field, row.Division, schleupen.MaxDivision)
		check.OptionalText(tariff.field, row.Tariff, schleupen.MaxTariff)
		if amount := e.commonRow(instalment).euros(instalment); amount != nil {
			row.Instalment = new(check.Euros(instalment.field, *amount, 0))
		}
	})
	if row.BillingUnit != 0 {
		e.commonRow(billingUnit).requireSameOwner(billingUnit, strconv.FormatInt(row.BillingUnit, 10), e.commonRow(customerNumber).key(customerNumber))
	}
	return row
}

// positiveInt reads a positive integer, and returns 0 for none.
func (r *row) positiveInt(c *column) int64 {
	return value.OrZero(readNonEmpty(r, c, func(cell sheet.Cell) (int64, error) {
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

// readSupplyAddress returns the validated supply address, or nil if there is none.
func readSupplyAddress(e *entry) *person.AddressInput {
	address := readAddress(e.commonRow).Over(person.AddressInput{})
	if address.IsBlank() {
		return nil
	}
	e.commonRow(postalCode).check(func(check value.Check) {
		// A plot may have no house number.
		numbered := address
		if numbered.HouseNumber == nil {
			numbered.HouseNumber = new("-")
		}
		numbered.Checked(check)
	})
	return &address
}
