package sandbox

import (
	"fmt"
	"strconv"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// FirstCustomer is the number of a company that has a mandate and data at
// every vendor. The next customer is a household.
const FirstCustomer = 10001

// All names are invented, and so is the town. The lists' lengths share no
// factor, so that their combinations vary.
var (
	firstNames = []string{"Jürgen", "Käthe", "Sören", "Ayşe", "Björn", "Marie", "Tomáš", "Dörte", "Lukas", "Hélène", "Günter"}
	surnames   = []string{"Öztürk", "Müller", "Schäfer", "Weiß", "Krüger", "Nowak", "Böhm", "von der Aue", "Jäger", "O'Neill", "Lindqvist", "Köhler", "Fuchs"}
	trades     = []string{"Bäckerei %s & Söhne GmbH", "Druckhaus %s KG", "Gärtnerei %s GbR", "Spedition %s AG"}
	streets    = []string{"Am Stadttor", "Mühlenstraße", "Gerbergässchen", "Lindenallee", "Römerweg", "Färberplatz", "Zur Alten Brücke"}
	towns      = [][2]string{{"04999", "Musterbrück"}, {"04998", "Groß Beispielau"}, {"04997", "Bad Probenhöhe"}}
)

// customer is one invented person. Everything about them follows from their index.
type customer struct {
	index   int
	person  person.Person
	address person.Address
	account person.BankAccount
}

func newCustomer(index int) *customer {
	c := &customer{index: index}
	surname := surnames[index%len(surnames)]
	c.person = person.Person{ID: c.id(person.Prefix, ""), CustomerNumber: c.number(), Kind: new(person.Legal)}
	if c.every(7, 0) {
		c.person.Name = companyName(index)
	} else {
		c.person.Kind, c.person.Name, c.person.FirstName = new(person.Natural), surname, &firstNames[index%len(firstNames)]
		c.person.DateOfBirth = new(value.Date{Year: 1950, Month: 1, Day: 1}.AddDays(index * 977 % 18000))
	}

	town := towns[index%len(towns)]
	c.address = person.Address{ID: c.id(person.AddressPrefix, ""), PersonID: c.person.ID}
	c.address.PostalCode, c.address.City, c.address.Country = town[0], town[1], "DE"
	if c.every(14, 7) {
		c.address.POBox = new(strconv.Itoa(1100 + index%800))
	} else {
		c.address.Street, c.address.HouseNumber = &streets[index/2%len(streets)], new(strconv.Itoa(1+index*5%89))
		if c.every(6, 1) {
			*c.address.HouseNumber += "a"
		}
	}

	// 88888888 is the bank code of no bank.
	c.account = person.BankAccount{
		ID: c.id(person.BankAccountPrefix, ""), PersonID: c.person.ID, Holder: new(c.person.DisplayName()),
		IBAN: value.NewIBAN("DE", fmt.Sprintf("88888888%010d", 4200000+index)),
	}
	if !c.every(10, 9) {
		c.account.Mandate = &person.Mandate{Reference: "M-" + c.number(), SignedOn: c.since()}
	}
	return c
}

func companyName(index int) string {
	if index == 49 { // Customer 10050 is a duplicate of 10036, for staff to merge.
		index = 35
	}
	return fmt.Sprintf(trades[index/7%len(trades)], surnames[(index+2)%len(surnames)])
}

func (c *customer) number() string { return strconv.Itoa(FirstCustomer + c.index) }

// id returns the same id in every run, so that examples can use it.
func (c *customer) id(prefix value.Prefix, suffix string) value.ID {
	return prefix.ID("demo" + c.number() + suffix)
}

// every reports true for every nth customer, starting at the index offset.
func (c *customer) every(n, offset int) bool { return c.index%n == offset }

// since is the day on which they became a customer.
func (c *customer) since() value.Date {
	return value.YearMonth{Year: 2021, Month: 4}.AddMonths(c.index % 40).FirstDay()
}
