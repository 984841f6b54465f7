package sandbox

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var schleupenAccount = sim.Config{DataSource: "Testdatenbank", Tenant: "0001", Scheme: sim.Basic, Username: "portal", Password: "sandbox-schleupen"} //nolint:gosec // A simulator's.

// tariffs is an invented tariff file, in the style of YAML that fits on one line of an env file.
const tariffs = `{
	divisions: [
		{code: ST, name: Strom, unit: kWh, supplierKey: SW-STROM, gridOperator: 9900000000001},
		{code: GA, name: Gas, unit: m³, supplierKey: SW-GAS, gridOperatorsByPostalCode: {04999: 9800000000002}}
	],
	tariffs: [
		{code: STROM-H, division: ST, name: Stadttor Strom, customerKind: NATURAL, basicSupply: true, yearlyBasePrice: 144.00, centsPerUnit: 32.9, registers: ["1-1:1.8.0"]},
		{code: STROM-G, division: ST, name: Stadttor Gewerbe, customerKind: LEGAL, minimumTerm: P12M, yearlyBasePrice: 228.00, centsPerUnit: 27.4, registers: ["1-1:1.8.1", "1-1:1.8.2"]},
		{code: STROM-N, division: ST, name: Stadttor Natur, minimumTerm: P12M, noticePeriod: P1M, yearlyBasePrice: 144.00, centsPerUnit: 34.5, registers: ["1-1:1.8.0"]},
		{code: GAS, division: GA, name: Stadttor Gas, basicSupply: true, yearlyBasePrice: 180.00, centsPerUnit: 112.5, registers: ["7-20:3.0.0"]}
	]
}`

func newSchleupen(options Options) *sim.Simulator {
	config := schleupenAccount
	config.TaskDuration, config.ProcessDuration = options.Pace, options.Pace
	return sim.New(config)
}

func (s *Sandbox) schleupen() simulator {
	account := schleupenAccount
	return simulator{s.Schleupen, &s.Schleupen.Control, sim.Path, map[string]string{
		"DATA_SOURCE": account.DataSource, "TENANT": account.Tenant,
		"AUTH": string(account.Scheme), "USERNAME": account.Username, "PASSWORD": account.Password,
		"TARIFFS": strings.Join(strings.Fields(tariffs), " "),
	}, s.seedSchleupen}
}

// seedSchleupen gives a customer a contract with one meter. The numbers of the billing unit, supply
// point and booking are the customer number with the prefix 10, 20 and 30.
func (s *Sandbox) seedSchleupen(c *customerSeed) error {
	identity := sim.Identity{Kind: "N", Name: c.person.Name, FirstName: value.OrZero(c.person.FirstName)}
	tariff, instalment, obisCodes := "STROM-H", value.Euros(int64(4800+c.index*700%9000)), []string{"1-1:1.8.0"}
	basePrice, centsPerUnit := 14400.0, 32.9
	if c.person.IsCompany() {
		identity.Kind, tariff, instalment = "J", "STROM-G", value.Euros(int64(41000+c.index*1300%30000))
		obisCodes, basePrice, centsPerUnit = []string{"1-1:1.8.1", "1-1:1.8.2"}, 22800, 27.4
	}
	// They use a little more than their instalment covers.
	yearlyUse := (float64(instalment.Cents)*12*1.08 - basePrice) / centsPerUnit
	numbered := func(series int) int64 { return int64(series*100_000 + FirstCustomer + c.index) }
	remote := s.Schleupen.AddPerson(sim.Person{
		Identity: identity,
		Contacts: []sim.Contact{{ID: numbered(40), Kind: "e-mail", Number: "kunde" + c.number() + "@example.org"}},
		Addresses: []sim.Address{{
			ID: numbered(50), Postcode: c.address.PostalCode, City: c.address.City,
			Street: value.OrZero(c.address.Street), HouseNumber: value.OrZero(c.address.HouseNumber), POBox: value.OrZero(c.address.POBox),
		}},
	})
	row := utility.ImportRow{
		PersonID: c.person.ID, Number: "V-" + c.number(), Division: "ST", AsOf: c.tx.Now, ValidFrom: new(c.since()),
		Tariff: &tariff, Instalment: &instalment, BillingUnit: numbered(10), SupplyPoint: numbered(20),
		Meters: []utility.MeterImport{s.seedMeter(c, obisCodes, yearlyUse)},
	}
	if c.address.Street != nil {
		row.SupplyAddress = &c.address.AddressInput
	}
	s.Schleupen.AddContract(sim.Contract{
		Number: row.Number, Division: row.Division, PIN: remote.PIN, Start: c.since().String(), Tariff: tariff,
		Instalment: instalment.Amount().String(), BillingUnit: row.BillingUnit, SupplyPoint: row.SupplyPoint, MeterNumber: row.Meters[0].Number,
	})
	if c.account.Mandate != nil {
		s.Schleupen.AssignAccount(row.BillingUnit, sim.BankAccount{IBAN: c.account.IBAN, Holder: *c.account.Holder, ValidFrom: c.since().String()})
	}
	s.Schleupen.AddBooking(sim.Booking{ID: numbered(30)})

	counts := map[value.Prefix]int{}
	newID := func(prefix value.Prefix) value.ID {
		counts[prefix]++
		return c.id(prefix, strings.Repeat("b", counts[prefix]-1))
	}
	return errors.Join(
		c.link(value.Schleupen, strconv.FormatInt(remote.PIN, 10)), utility.Seed(c.tx, row, newID),
		utility.SetKey(c.tx, c.id(person.ContactPrefix, ""), strconv.FormatInt(remote.Contacts[0].ID, 10)),
		utility.SetKey(c.tx, c.address.ID, strconv.FormatInt(remote.Addresses[0].ID, 10)),
	)
}

func (s *Sandbox) seedMeter(c *customerSeed, obisCodes []string, yearlyUse float64) utility.MeterImport {
	imported := utility.MeterImport{Number: fmt.Sprintf("1SWM00%08d", FirstCustomer+c.index)}
	remote := sim.Meter{Number: imported.Number, Division: "ST"}
	for i, code := range obisCodes {
		last := value.NewDecimal(decimal.NewFromInt(int64((12000 + c.index*731%40000) / (i + 1))))
		// With two rates, the peak rate has two thirds of the use.
		share := 1 / float64(i+1) / (1 + float64(len(obisCodes)-1)/2)
		remote.Registers = append(remote.Registers, sim.Register{OBIS: code})
		imported.Registers = append(imported.Registers, utility.RegisterImport{
			RegisterInfo: utility.RegisterInfo{OBISCode: &code, Unit: new("kWh"), Digits: new(6)}, LastValue: &last, LastReadAt: c.daysAgo(120),
			History: readingHistory(c, last.InexactFloat64(), yearlyUse*share),
		})
	}
	s.Schleupen.AddMeter(remote)
	return imported
}

// readingHistory returns readings from the first of each month before the last reading, with more
// use in winter. Only the first customers have them, to keep seeding fast.
func readingHistory(c *customerSeed, reading, yearlyUse float64) (history []utility.ReadingImport) {
	const customers, months = 100, 24
	at := c.daysAgo(120)
	for c.index < customers && len(history) < months {
		day := value.Today(at).AddDays(-2).YearMonth().FirstDay()
		earlier := day.Start(value.Berlin).Add(9 * time.Hour)
		season := 1 + 0.25*math.Cos(2*math.Pi*float64(day.Month-1)/12)
		if reading -= yearlyUse * season * at.Sub(earlier).Hours() / (365 * 24); reading < 0 || day.Before(c.since()) {
			break
		}
		history, at = append(history, utility.ReadingImport{Value: value.NewDecimal(decimal.NewFromInt(int64(reading))), ReadAt: earlier}), earlier
	}
	return history
}
