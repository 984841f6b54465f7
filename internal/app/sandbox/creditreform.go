package sandbox

import (
	"errors"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// lastWithReport is the index of the last customer who can have a report. Reports are large.
const lastWithReport = 7000

var creditreformAccount = sim.Config{UserAccount: "999999999001", GeneralPassword: "sandbox-general", IndividualPassword: "sandbox-individual"} //nolint:gosec // A simulator's.

func newCreditreform(options Options) *sim.Simulator {
	config := creditreformAccount
	config.ResearchTime = options.Pace
	return sim.New(config)
}

func (s *Sandbox) creditreform() simulator {
	account := creditreformAccount
	return simulator{s.Creditreform, &s.Creditreform.Control, sim.Path, map[string]string{
		"POLL": "1s", "USER_ACCOUNT": account.UserAccount,
		"GENERAL_PASSWORD": account.GeneralPassword, "INDIVIDUAL_PASSWORD": account.IndividualPassword,
	}, s.seedCreditreform}
}

// seedCreditreform gives each company a report. Of every four, one is new, one has a worse rating under
// Monitoring, one is near the end of its standard period, and one has Monitoring Plus.
func (s *Sandbox) seedCreditreform(c *customerSeed) error {
	if !c.person.IsCompany() || c.index > lastWithReport {
		return nil
	}
	index, variant := 215+c.index*11%120, c.index/7%4
	number := s.Creditreform.Add(sim.Subject{
		Name: c.person.Name, Street: value.OrZero(c.address.Street), Postcode: c.address.PostalCode, City: c.address.City, Index: index,
	})
	report := &credit.Report{
		ID: c.id(credit.Prefix, ""), PersonID: c.person.ID, Product: creditreform.ProductCommercial, Status: credit.Ordered,
		LegitimateInterest: new(credit.Interest("CREDIT_DECISION")), RequestedBy: new(auth.Gateway.Login()),
		CreatedAt: c.daysAgo([]int{40, 500, 310 + c.index%45, 420}[variant]),
	}
	bought, err := s.Creditreform.AddPurchase(sim.Purchase{
		IdentificationNumber: number, CustomerReference: string(report.ID), At: report.CreatedAt, Monitored: variant == 1, Plus: variant == 3,
	})
	if err := errors.Join(err, c.link(value.Creditreform, number), credit.Insert(c.tx, report)); err != nil {
		return err
	}
	if err := c.deliverReport(report, bought); err != nil || variant != 1 {
		return err
	}
	change := sim.Change{Index: index + 25 + c.index%60, Text: "Zahlungen erfolgen zunehmend verspätet."}
	supplement, err := s.Creditreform.AddSupplement(bought.ReferenceNumber, c.daysAgo(3+c.index%20), change)
	if err != nil {
		return err
	}
	return c.deliverReport(report, supplement)
}

func (s *customerSeed) deliverReport(report *credit.Report, bought sim.Bought) error {
	sent, err := creditreform.ParseReport(bought.XML)
	if err != nil {
		return err
	}
	sent.PDF = bought.PDF
	return credit.Deliver(s.tx, report, sent)
}
