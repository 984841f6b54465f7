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
	// The customers from 10021 to 10050 have a history. The first twenty stay simple, for use in examples.
	firstWithHistory, lastWithHistory = 20, 49
	historyMonths                     = 36
	// customersInLedger bounds the seeding time. The gateway's sweep reads the other customers' invoices later.
	customersInLedger = 1000
)

// seedHistory adds past debits, invoices and claims. It runs last, so that all other
// invoices and claims have the same numbers with and without it.
func (s *Sandbox) seedHistory(ctx context.Context, log *event.Log, persons int) error {
	err := log.Update(ctx, func(tx *event.Tx) error {
		for index := range min(persons, customersInLedger) {
			c := &customerSeed{newCustomer(index), tx}
			for _, seed := range []func(*customerSeed) error{s.seedPastDebits, s.seedPastInvoices, s.seedPastClaims} {
				if err := seed(c); err != nil {
					return fmt.Errorf("seed the past of customer %s: %w", c.number(), err)
				}
			}
		}
		return ledger.MarkSwept(tx)
	})
	if persons > firstWithHistory {
		s.MediaFinanz.PayOut()
	}
	return err
}

// historyDays returns one day in each month of the customer's history, oldest first, or nil if there is none.
func (s *customerSeed) historyDays() (days []time.Time) {
	for ago := historyMonths; ago >= 2 && s.index >= firstWithHistory && s.index <= lastWithHistory; ago-- {
		if day := s.daysAgo(ago*61/2 + s.index%7); day.After(s.since().AddDays(30).Start(value.Berlin)) {
			days = append(days, day)
		}
	}
	return days
}

// oneIn reports true for one month in n, spread evenly over customers and months.
func (c *customer) oneIn(n, month int) bool { return (c.index*7+month*5)%n == 0 }

// seedPastDebits adds a debit for each month. One in thirteen was returned, and most of those were repaid.
func (s *Sandbox) seedPastDebits(c *customerSeed) error {
	if !c.isPayer() {
		return nil
	}
	for month, day := range c.historyDays() {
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
func (s *Sandbox) seedPastInvoices(c *customerSeed) error {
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
		for month, day := range c.historyDays() {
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

// debtOf converts the simulator's invoice as the gateway would.
func debtOf(c *parking.Contract, remote entervo.Invoice, now time.Time) *parking.Debt {
	total := value.Euros(remote.TotalCents())
	debt := &parking.Debt{
		Invoice: c.Invoice(parking.InvoiceData{Key: remote.ID, IssuedAt: &remote.Date, Total: &total}, value.Freshness{AsOf: now}),
		Payment: &parking.Payment{Open: &total, DueAt: new(remote.Date.AddDate(0, 0, 14))},
		Status:  parking.InvoiceOpen, Open: true,
	}
	if !remote.PaidAt.IsZero() {
		debt.Payment.Open, debt.Payment.PaidAt = new(value.Euros(0)), &remote.PaidAt
		debt.Status, debt.Open, debt.Obstacle = parking.InvoicePaid, false, parking.NothingOpen
	}
	return debt
}
