package sandbox

import (
	"fmt"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// lastWithParking is the index of the last customer who can have a parking contract. It
// leaves some of entervo's contract ids free, which end at 49999.
const lastWithParking = 120_000

var entervoAccount = sim.Config{Username: "portal", Password: "sandbox-entervo"}

func newEntervo(options Options) *sim.Simulator {
	config := entervoAccount
	config.JobDuration, config.BatchDuration = options.Pace, options.Pace
	return sim.New(config)
}

func (s *Sandbox) entervo() simulator {
	return simulator{s.Entervo, &s.Entervo.Control, sim.Path, map[string]string{
		"USERNAME": entervoAccount.Username, "PASSWORD": entervoAccount.Password, "PAY_STATUS_OPEN": "1", "PAY_STATUS_PAID": "2",
	}, s.seedEntervo}
}

func (s *Sandbox) seedEntervo(c *customerSeed) error {
	if c.index > 1 && !c.every(3, 0) || c.index > lastWithParking {
		return nil
	}
	from, until := c.since().AddDays(30), value.Date{Year: 2039, Month: 12, Day: 31}
	name, secondLine := parking.NameLines(&c.person)
	key, err := s.Entervo.AddContract(sim.Contract{
		Name: name, SecondLine: secondLine, ValidFrom: from.String(), ValidUntil: until.String(), PaymentType: 1,
		Street: c.address.Line(), Postcode: c.address.PostalCode, Town: c.address.City,
	})
	if err != nil {
		return err
	}
	for i := range c.consumerCount() {
		_, err := s.Entervo.AddConsumer(sim.Consumer{
			ContractID: key, FirstName: firstNames[(c.index+i)%len(firstNames)], Surname: surnames[(c.index+2*i)%len(surnames)],
			Plates: [3]string{fmt.Sprintf("MBÜ-ST %d", 1+(c.index*3+i)%9999)},
		})
		if err != nil {
			return err
		}
	}
	// Last month's invoice is paid, this month's is open.
	for _, age := range []int{36, 6} {
		invoice := c.monthlyInvoice(key, c.daysAgo(age))
		if age > 30 {
			invoice.PaidAt = c.daysAgo(age - 9)
		}
		if _, err := s.Entervo.AddInvoice(invoice); err != nil {
			return err
		}
	}
	return contract.Insert(c.tx, &contract.Record{
		ID: c.id(contract.ParkingPrefix, ""), Vendor: value.Entervo, PersonID: c.person.ID, Number: new(strconv.Itoa(key)),
		LastSeen: contract.Standing{Status: contract.Active, ValidFrom: &from, ValidUntil: &until}, AsOf: c.tx.Now, CreatedAt: from.Start(value.Berlin),
	})
}

func (c *customer) consumerCount() int {
	if c.person.IsCompany() {
		return 3
	}
	return 1
}

func (c *customer) monthlyInvoice(contractKey int, date time.Time) sim.Invoice {
	return sim.Invoice{ContractID: contractKey, Date: date, Items: []sim.Sale{
		{ArticleID: 10100, ArticleName: "Monatspauschale", Quantity: c.consumerCount(), TotalCents: int64(c.consumerCount()) * 6500},
	}}
}
