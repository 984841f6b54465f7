package config

import (
	"slices"
	"time"

	"golang.org/x/text/currency"

	"github.com/stadttor/stadttor/connectors/entervo"
)

// Entervo is the settings of the car park system.
type Entervo struct {
	Vendor
	Username      string        `env:"USERNAME" doc:"Required."`
	Password      string        `env:"PASSWORD" doc:"Required."`
	Host          string        `env:"HOST" doc:"The Host header, for a server that insists on a fixed name."`
	InstanceID    int           `env:"INSTANCE_ID" doc:"Selects the data of a facility computer (1000 to 8999) or a management computer (9000 to 99999)."`
	TimeZone      time.Location `env:"TIME_ZONE" envDefault:"Europe/Berlin" doc:"The car park's zone, such as Europe/Vienna, for times that carry none."`
	PayStatusOpen []int         `env:"PAY_STATUS_OPEN" doc:"The paystatus values of an invoice that is not paid, such as 0,1. Without them no invoice can be paid here or handed to collection."`
	PayStatusPaid []int         `env:"PAY_STATUS_PAID" doc:"The paystatus values of an invoice that is paid, such as 2,3."`
	Currency      string        `env:"CURRENCY" envDefault:"EUR" doc:"The car park's currency, which entervo does not name."`
	CacheTTL      time.Duration `env:"CACHE_TTL" envDefault:"1m" doc:"How long a change made in entervo itself can take to show."`
	PaymentDays   int           `env:"PAYMENT_DAYS" envDefault:"14" doc:"The days after its date on which an invoice is due, where entervo names no due date."`

	HouseholdContracts int `env:"HOUSEHOLD_CONTRACTS" envDefault:"3" doc:"How many parking contracts a private customer can have before staff are asked."`
	HouseholdConsumers int `env:"HOUSEHOLD_CONSUMERS" envDefault:"5" doc:"The same for the consumers of one contract."`
	FleetContracts     int `env:"FLEET_CONTRACTS" envDefault:"50" doc:"How many parking contracts a company can have before staff are asked."`
	FleetConsumers     int `env:"FLEET_CONSUMERS" envDefault:"1000" doc:"The same for the consumers of one contract."`
}

// Client returns the connector's configuration.
func (e Entervo) Client() entervo.Config {
	return entervo.Config{URL: e.URL, Username: e.Username, Password: e.Password, Host: e.Host, InstanceID: e.InstanceID, Location: &e.TimeZone, HTTP: e.http()}
}

func (e Entervo) check(p problems) {
	if !e.On() {
		return
	}
	e.Vendor.check(p)
	p.require(e.Username, "USERNAME", "the web service's user")
	p.require(e.Password, "PASSWORD", "that user's password")
	unit, err := currency.ParseISO(e.Currency)
	decimals, _ := currency.Standard.Rounding(unit)
	p.expect(err == nil && unit.String() == e.Currency && decimals == 2, "CURRENCY", "give the ISO 4217 code, in capitals, of a currency with two decimals, such as EUR")
	p.expect(e.InstanceID == 0 || 1000 <= e.InstanceID && e.InstanceID <= 99999, "INSTANCE_ID", "give a number from 1000 to 99999")
	p.expect(!slices.ContainsFunc(e.PayStatusOpen, func(status int) bool { return slices.Contains(e.PayStatusPaid, status) }),
		"PAY_STATUS_PAID", "a value cannot mean both open and paid")
	p.expect(e.PaymentDays >= 0, "PAYMENT_DAYS", "give 0 or more days")
	p.expect(e.HouseholdContracts >= 0, "HOUSEHOLD_CONTRACTS", "give 0 or more")
	p.expect(e.HouseholdConsumers >= 0, "HOUSEHOLD_CONSUMERS", "give 0 or more")
	p.expect(e.FleetContracts >= 0, "FLEET_CONTRACTS", "give 0 or more")
	p.expect(e.FleetConsumers >= 0, "FLEET_CONSUMERS", "give 0 or more")
}
