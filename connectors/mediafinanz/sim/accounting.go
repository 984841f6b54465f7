package sim

import (
	"fmt"
	"slices"
	"time"
)

func bookDirectPayment(c call, f *claimFile) (value, *fault) {
	payment := c.child("directPayment")
	day, amount := payment.text("dateOfPayment"), payment.cents("paidAmount")
	if amount <= 0 || day > dayOf(c.now) {
		return value{}, c.endpoint.invalidParameters()
	}
	if !f.offers("close") {
		return value{}, faultUnavailable
	}
	f.PaidDirectly += amount
	c.db.recordBooking(f, "Direktzahlung", amount, c.now)
	status := Status{Code: statusPartlyPaidDirectly}
	if f.Outstanding() == 0 {
		status.Code = statusPaidDirectly
	}
	if status.Code != f.Status.Code {
		c.db.setStatus(f, status, c.now)
	}
	return c.recordWrite(day, amount.String())
}

func getClaimAccountingSummary(_ call, f *claimFile) (value, *fault) {
	outstanding := f.Outstanding()
	if f.cleared {
		outstanding = 0
	}
	return record(money(f.Total()), money(f.Collected+f.PaidDirectly), money(outstanding),
		money(f.Collected-f.PaidOut), money(f.PaidOut), record(f.shares...)), nil
}

type payout struct {
	number string
	time   time.Time
	total  Cents
	lines  []value
}

// payOut settles what has been collected or returned since the last payout. The
// simulator keeps nothing back for collection costs.
func (db *database) payOut(now time.Time) (number string, ok bool) {
	settlement := payout{number: fmt.Sprintf("AB-%06d", len(db.payouts)+1), time: now}
	for _, f := range db.files {
		due := f.Collected - f.PaidOut
		if due == 0 {
			continue
		}
		// Money goes to the principal first, then to the reminder fees.
		share := func(limit Cents) Cents { return min(f.Collected, limit) - min(f.PaidOut, limit) }
		principal := share(f.Principal)
		fees := share(f.Principal+f.OverdueFees) - principal
		settlement.total += due
		settlement.lines = append(settlement.lines, record(
			text(f.FileNumber), text(f.InvoiceNumber), text(f.Debtor.FirstName), text(f.Debtor.LastName), text(f.Debtor.Company),
			money(due), money(f.Total()), money(f.Outstanding()), money(f.PaidOut),
			money(due), money(fees), money(due-principal-fees), money(principal), money(0)))
		f.PaidOut = f.Collected
		f.shares = append(f.shares, record(dateTime(now), money(due), text(settlement.number)))
		db.recordBooking(f, "Abrechnung", due, now)
	}
	if len(settlement.lines) == 0 {
		return "", false
	}
	db.payouts = append(db.payouts, settlement)
	return settlement.number, true
}

func getPayoutList(c call) (value, *fault) {
	return list(c.db.payouts, func(p payout) value { return record(text(p.number), dateTime(p.time), money(p.total)) }), nil
}

func getPayoutClaimList(c call) (value, *fault) {
	i := slices.IndexFunc(c.db.payouts, func(p payout) bool { return p.number == c.text("payoutNumber") })
	if i < 0 {
		return value{}, faultPayoutNumber
	}
	return record(c.db.payouts[i].lines...), nil
}
