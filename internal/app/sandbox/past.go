package sandbox

import (
	"context"
	"fmt"
	"strconv"
	"time"

	entervo "github.com/stadttor/stadttor/connectors/entervo/sim"
	micropayment "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

const (
	// The customers from 10021 to 10050 have a past. The first twenty stay simple, for examples to name.
	firstWithPast, lastWithPast = 20, 49
	pastMonths                  = 36
	// customersInLedger bounds the work for a large town. The gateway's sweep reads the others' invoices later.
	customersInLedger = 1000
)

// seedPast comes after all else, so that invoices and claims have the same numbers with and without it.
func (s *Sandbox) seedPast(ctx context.Context, log *event.Log, persons int) error {
	err := log.Update(ctx, func(tx *event.Tx) error {
		for index := range min(persons, customersInLedger) {
			c := &seeding{newCustomer(index), tx}
			for _, seed := range []func(*seeding) error{s.seedPastDebits, s.seedPastInvoices, s.seedPastClaims} {
				if err := seed(c); err != nil {
					return fmt.Errorf("seed the past of customer %s: %w", c.number(), err)
				}
			}
		}
		return ledger.MarkSwept(tx)
	})
	if persons > firstWithPast {
		s.MediaFinanz.PayOut()
	}
	return err
}

// pastDays returns a day in each month of a customer's past, oldest first, and none for a customer without one.
func (s *seeding) pastDays() (days []time.Time) {
	for ago := pastMonths; ago >= 2 && s.index >= firstWithPast && s.index <= lastWithPast; ago-- {
		if day := s.daysAgo(ago*61/2 + s.index%7); day.After(s.since().AddDays(30).Start(value.Berlin)) {
			days = append(days, day)
		}
	}
	return days
}

// oneIn picks one in so many of a customer's months, evenly over customers and months.
func (c *customer) oneIn(many, month int) bool { return (c.index*7+month*5)%many == 0 }

// seedPastDebits adds a debit for each month. One in thirteen came back, and most of those were repaid.
func (s *Sandbox) seedPastDebits(c *seeding) error {
	if !c.isPayer() {
		return nil
	}
	for month, day := range c.pastDays() {
		debit := micropayment.Session{Status: micropayment.StatusCharged, Title: "Abschlag Wärme", Amount: int64(4000 + c.index*700%6000), Created: day}
		if c.oneIn(13, month) {
			debit.Status, debit.StatusDetail, debit.Returned = micropayment.StatusRecharged, "Konto nicht gedeckt", day.AddDate(0, 0, 4)
			if c.oneIn(3, month) {
				debit.Status = micropayment.StatusReversed
			}
		}
		if err := s.seedDebit(c, "m"+strconv.Itoa(month), debit); err != nil {
			return err
		}
	}
	return nil
}

// seedPastInvoices adds an invoice for each month, of which one in eleven was never paid. It
// stores the customer's ledger with all of their invoices, as the gateway's sweep would have.
func (s *Sandbox) seedPastInvoices(c *seeding) error {
	held, err := contract.HeldBy(c.tx, c.person.ID, value.Entervo)
	if err != nil {
		return err
	}
	var debts []*parking.Debt
	for _, record := range held {
		key, err := strconv.Atoi(value.OrZero(record.Number))
		if err != nil {
			return err
		}
		for month, day := range c.pastDays() {
			invoice := c.monthlyInvoice(key, day)
			if !c.oneIn(11, month) {
				invoice.PaidAt = day.AddDate(0, 0, 5+(c.index+month)%20)
			}
			if _, err := s.Entervo.AddInvoice(invoice); err != nil {
				return err
			}
		}
		for _, invoice := range s.Entervo.Invoices(key) {
			debts = append(debts, debtOf(&parking.Contract{Record: record}, invoice, c.tx.Now))
		}
	}
	// What has been paid on this year's claim came in before this month.
	return ledger.Seed(c.tx, c.person.ID, c.daysAgo(32), debts...)
}

// debtOf is the simulator's invoice as the gateway would read it.
func debtOf(c *parking.Contract, theirs entervo.Invoice, now time.Time) *parking.Debt {
	total := value.Euros(theirs.TotalCents())
	debt := &parking.Debt{
		Invoice: c.Invoice(parking.InvoiceData{Key: theirs.ID, IssuedAt: &theirs.Date, Total: &total}, value.Freshness{AsOf: now}),
		Payment: &parking.Payment{Open: &total, DueAt: new(theirs.Date.AddDate(0, 0, 14))},
		Status:  parking.InvoiceOpen, Open: true,
	}
	if !theirs.PaidAt.IsZero() {
		debt.Payment.Open, debt.Payment.PaidAt = new(value.Euros(0)), &theirs.PaidAt
		debt.Status, debt.Open, debt.Obstacle = parking.InvoicePaid, false, parking.NothingOpen
	}
	return debt
}
