package sandbox

import (
	"fmt"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

// claimStep is a claim's state some days after it was handed over.
type claimStep struct {
	days        int
	percentPaid sim.Cents
	status      sim.Status
}

var (
	inProgress    = runningClaims[0]
	paymentAgreed = sim.Status{Code: int(mediafinanz.StatusPaymentAgreed), Text: "Zahlung vereinbart"}
	paidInFull    = sim.Status{Code: int(mediafinanz.StatusPaidInFull), Text: "Zahlung vollständig erfolgt"}
	givenUp       = sim.Status{Code: int(mediafinanz.StatusClosedAfterPartPayment), Text: "nach Teilzahlung eingestellt"}

	// claimScenarios are: paid at once, paid in instalments, given up after a part payment, and never paid.
	claimScenarios = [][]claimStep{
		{{0, 0, inProgress}, {20, 100, paidInFull}},
		{{0, 0, inProgress}, {35, 30, paymentAgreed}, {95, 60, paymentAgreed}, {190, 100, paidInFull}},
		{{0, 0, inProgress}, {65, 25, paymentAgreed}, {400, 25, givenUp}},
		{{0, 0, inProgress}, {300, 0, runningClaims[4]}},
	}
)

// seedPastClaims adds a claim for one month in seventeen.
func (s *Sandbox) seedPastClaims(c *customerSeed) error {
	for month, day := range c.historyDays() {
		if c.oneIn(17, month) {
			if err := s.seedPastClaim(c, month, day); err != nil {
				return err
			}
		}
	}
	return nil
}

// seedPastClaim updates the ledger after each step, so that its entries have the steps' dates.
func (s *Sandbox) seedPastClaim(c *customerSeed, month int, handedOver time.Time) error {
	id := c.id(claim.Prefix, fmt.Sprint("m", month))
	remote := c.newClaim(fmt.Sprintf("RE-%s-M%d", c.number(), month), sim.Cents(9000+(c.index*3717+month*1230)%50000))
	for _, step := range claimScenarios[(c.index+month/2)%len(claimScenarios)] {
		at := handedOver.AddDate(0, 0, step.days)
		if at.After(c.tx.Now) {
			break
		}
		remote.Status, remote.Collected = step.status, remote.Total()*step.percentPaid/100
		remote.History = append(remote.History, sim.HistoryEntry{Time: at, Subject: step.status.Text})
		if at.Before(c.daysAgo(45)) {
			remote.PaidOut = remote.Collected
		}
		if err := c.tx.Exec(`DELETE FROM claims WHERE id = ?`, id); err != nil {
			return err
		}
		if err := claim.Insert(c.tx, c.storedClaim(id, remote, handedOver)); err != nil {
			return err
		}
		if err := ledger.Seed(c.tx, c.person.ID, at); err != nil {
			return err
		}
	}
	fileNumber, err := s.MediaFinanz.AddClaim(remote)
	if err != nil {
		return err
	}
	return c.tx.Exec(`UPDATE claims SET file_number = ? WHERE id = ?`, fileNumber, id)
}

func (c *customer) newClaim(invoiceNumber string, principal sim.Cents) sim.Claim {
	return sim.Claim{
		InvoiceNumber: invoiceNumber, Reason: "Jahresabrechnung Strom", Principal: principal, OverdueFees: 500,
		Debtor: sim.Debtor{ID: c.number(), LastName: c.person.Name, FirstName: value.OrZero(c.person.FirstName)},
	}
}

// storedClaim converts the simulator's claim to the gateway's record.
func (c *customer) storedClaim(id value.ID, remote sim.Claim, handedOver time.Time) *claim.Claim {
	return &claim.Claim{
		ID: id, PersonID: c.person.ID, FileNumber: value.OrNil(remote.FileNumber), InvoiceNumber: remote.InvoiceNumber,
		Reason: &remote.Reason, Principal: new(value.Euros(int64(remote.Principal))), CreatedAt: handedOver,
		Paid: value.Euros(int64(remote.Collected)), Outstanding: value.Euros(int64(remote.Outstanding())),
		Standing: claim.Standing{Status: claim.StatusOf(mediafinanz.StatusCode(remote.Status.Code), remote.Status.Text)},
	}
}
