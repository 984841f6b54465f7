package sandbox

import (
	"errors"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// lastReported bounds the reports, which are large, in a big town.
const lastReported = 7000

var creditreformAccount = sim.Config{UserAccount: "999999999001", GeneralPassword: "sandbox-general", IndividualPassword: "sandbox-individual"} //nolint:gosec // A simulator's.

func newCreditreform(options Options) *sim.Simulator {
	config := creditreformAccount
	config.ResearchTime = options.Pace
	return sim.New(config)
}

func (s *Sandbox) creditreform() simulated {
	account := creditreformAccount
	return simulated{s.Creditreform, &s.Creditreform.Control, sim.Path, map[string]string{
		"POLL": "1s", "USER_ACCOUNT": account.UserAccount,
		"GENERAL_PASSWORD": account.GeneralPassword, "INDIVIDUAL_PASSWORD": account.IndividualPassword,
	}, s.seedCreditreform}
}

// seedCreditreform gives each company a report. Of every four, one is new, one has
// lost standing under Monitoring, one nears the end of its standard period, and one has Plus.
func (s *Sandbox) seedCreditreform(c *seeding) error {
	if !c.person.IsCompany() || c.index > lastReported {
		return nil
	}
	index, turn := 215+c.index*11%120, c.index/7%4
	number := s.Creditreform.Add(sim.Subject{
		Name: c.person.Name, Street: value.OrZero(c.address.Street), Postcode: c.address.PostalCode, City: c.address.City, Index: index,
	})
	report := &credit.Report{
		ID: c.id(credit.Prefix, ""), PersonID: c.person.ID, Product: creditreform.ProductCommercial, Status: credit.Ordered,
		LegitimateInterest: new(credit.Interest("CREDIT_DECISION")), RequestedBy: new(auth.Gateway.Login()),
		CreatedAt: c.daysAgo([]int{40, 500, 310 + c.index%45, 420}[turn]),
	}
	bought, err := s.Creditreform.AddPurchase(sim.Purchase{
		IdentificationNumber: number, CustomerReference: string(report.ID), At: report.CreatedAt, Monitored: turn == 1, Plus: turn == 3,
	})
	if err := errors.Join(err, c.link(value.Creditreform, number), credit.Insert(c.tx, report)); err != nil {
		return err
	}
	if err := c.deliverReport(report, bought); err != nil || turn != 1 {
		return err
	}
	news := sim.Change{Index: index + 25 + c.index%60, Text: "Zahlungen erfolgen zunehmend verspätet."}
	supplement, err := s.Creditreform.AddSupplement(bought.ReferenceNumber, c.daysAgo(3+c.index%20), news)
	if err != nil {
		return err
	}
	return c.deliverReport(report, supplement)
}

func (s *seeding) deliverReport(report *credit.Report, bought sim.Bought) error {
	sent, err := creditreform.ParseReport(bought.XML)
	if err != nil {
		return err
	}
	sent.PDF = bought.PDF
	return credit.Deliver(s.tx, report, sent)
}
