package sandbox

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/domain/bill"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// billedCustomers is how many customers have bills. It bounds the number of PDF files.
	billedCustomers = 50
	billedYears     = 3
)

// bills returns a customer's paid annual bills, which are dated in the middle of January.
func (c *customer) bills(now time.Time) (bills []*bill.Bill) {
	lastYear := value.Today(now).AddDays(-30).Year - 1
	for year := lastYear; c.index < billedCustomers && year > lastYear-billedYears && year > c.since().Year; year-- {
		kWh, centsPerMWh, baseCents := int64(1500+c.index*250%3000+year%4*60), int64(32_900), int64(14_400)
		if c.person.IsCompany() {
			kWh, centsPerMWh, baseCents = 10*kWh, 27_400, 22_800
		}
		number, issued := fmt.Sprintf("R-%d-%s", year+1, c.number()), value.Date{Year: year + 1, Month: time.January, Day: 15}
		bills = append(bills, &bill.Bill{
			ID: c.id(bill.Prefix, fmt.Sprint("y", year)), PersonID: c.person.ID, Number: number,
			ContractID: c.id(contract.UtilityPrefix, ""), ContractNumber: new("V-" + c.number()),
			Amount: value.Euros(baseCents + kWh*centsPerMWh/1000), Open: new(value.Euros(0)), IssuedOn: &issued, DueOn: new(issued.AddDays(14)),
			PeriodFrom: &value.Date{Year: year, Month: time.January, Day: 1}, PeriodUntil: &value.Date{Year: year, Month: time.December, Day: 31},
			Consumption: new(value.NewDecimal(decimal.NewFromInt(kWh))), Unit: new("kWh"), Document: new(number + ".pdf"),
			AsOf: issued.AddDays(14).Start(value.Berlin), CreatedAt: issued.Start(value.Berlin),
		})
	}
	return bills
}

func seedBills(s *customerSeed) error { return bill.Seed(s.tx, s.bills(s.tx.Now)) }

// WriteDocuments writes the PDFs of the seeded bills into a folder, for STADTTOR_DOCUMENTS_DIR.
func WriteDocuments(folder string, persons int) error {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	for index := range min(persons, billedCustomers) {
		c := newCustomer(index)
		for _, b := range c.bills(time.Now()) {
			pdf := simkit.OnePagePDF([]string{
				"Jahresrechnung " + b.Number + " (erfundene Daten)", c.person.DisplayName(), "",
				fmt.Sprintf("Vertrag %s, Strom im Jahr %d", *b.ContractNumber, b.PeriodFrom.Year),
				fmt.Sprintf("Verbrauch: %s kWh", b.Consumption), "Rechnungsbetrag: " + strings.Replace(b.Amount.String(), ".", ",", 1),
			})
			if err := os.WriteFile(filepath.Join(folder, *b.Document), pdf, 0o600); err != nil {
				return err
			}
		}
	}
	return nil
}
