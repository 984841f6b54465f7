package ledger

import (
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	invoiceCharge = source{name: "invoice/charge", vendor: value.Entervo}
	invoicePaid   = source{name: "invoice/paid", vendor: value.Entervo}
)

// invoiceCopy is the debt's invoice as entervo last showed it. Amounts are in cents.
type invoiceCopy struct {
	number       string
	issuedOn     *value.Date
	dueOn        *value.Date
	charge, open int64
	// booked is what staff have entered at entervo for money that is counted already.
	booked int64
	// floor is what had been paid at entervo when staff were last asked to book there.
	// That much is the customer's own money, whatever staff book later.
	floor    int64
	obstacle parking.Obstacle
	seenAt   *time.Time
	// due makes the watcher read the invoice again.
	due bool
}

// paid returns what the customer has paid at entervo.
func (i *invoiceCopy) paid() int64 { return max(i.charge-i.open-i.booked, i.floor) }

// unseen returns what staff have booked and entervo does not show yet.
func (i *invoiceCopy) unseen() int64 { return max(0, i.booked-(i.charge-i.open-i.paid())) }

// uncertain reports whether entervo's answer does not say how many euros are owed.
func uncertain(invoice *parking.Debt) bool {
	return invoice.Obstacle == parking.AmountUnknown ||
		invoice.Open && (invoice.Status == parking.InvoiceUnknown || invoice.Payment.Open.Currency != value.EUR)
}

// observe records what entervo says of the invoice, unless something newer is known.
func (d *Debt) observe(invoice *parking.Debt) {
	i, asOf := &d.invoice, invoice.Invoice.Freshness.AsOf
	if d.seen = invoice; i.seenAt != nil && asOf.Before(*i.seenAt) {
		return
	}
	d.InvoiceID, i.obstacle, i.seenAt = invoice.Invoice.ID, invoice.Obstacle, &asOf
	if at := invoice.Invoice.IssuedAt; at != nil {
		i.issuedOn = new(value.Today(*at))
	}
	if at := invoice.Payment.DueAt; at != nil {
		i.dueOn = new(value.Today(*at))
	}
	if uncertain(invoice) {
		return
	}
	var open int64
	if invoice.Open {
		open = invoice.Payment.Open.Cents
	}
	if total := value.OrZero(invoice.Invoice.Total); i.charge == 0 && total.Currency == value.EUR {
		i.charge, i.open = max(0, total.Cents), max(0, total.Cents)
	}
	// If the open amount has risen, that first reverses staff's booking, and only then a payment.
	if reopened := min(open, i.charge) - i.open; reopened > 0 {
		undone := min(reopened, i.booked-i.unseen())
		i.floor, i.booked = i.paid()-(reopened-undone), i.booked-undone
	}
	i.charge, i.open = max(i.charge, open), open
}

func (d *Debt) postInvoice() {
	if d.invoice.number == "" {
		return
	}
	kind, issued := Charge, d.CreatedAt
	if _, count := d.sumOf(invoiceCharge); count > 0 {
		kind = Fee
	}
	if on := d.invoice.issuedOn; on != nil {
		issued = on.Start(value.Berlin).UTC()
	}
	d.post(invoiceCharge, kind, d.invoice.charge, issued)
	paidAt := d.now
	if d.seen != nil && d.seen.Payment.PaidAt != nil {
		paidAt = *d.seen.Payment.PaidAt
	}
	d.post(invoicePaid, PaymentEntry, -d.invoice.paid(), paidAt)
}

// pendingEntervoBooking returns the payment that staff are asked to book at entervo, or nil.
func (d *Debt) pendingEntervoBooking() *Payment {
	return last(d.payments, func(p *Payment) bool { return p.missingAt == value.Entervo && p.ClosedAt == nil })
}

// entervoPaymentUnclear reports whether entervo shows a new payment while staff are asked to book one
// there. It counts as the customer's money, until staff say that it is their booking.
func (d *Debt) entervoPaymentUnclear() bool {
	return d.pendingEntervoBooking() != nil && d.invoice.paid() > d.invoice.floor
}

// flagPossibleLostBooking runs after a restore. What looks like a second payment at entervo may be staff's
// booking of the first, made after the backup. So staff are asked before it becomes a credit.
func (d *Debt) flagPossibleLostBooking() {
	credit := last(d.Entries, func(e *Entry) bool { return e.Kind == PaymentEntry && notFromEntervo(e) })
	if cents := min(d.newAtEntervo, -d.Open.Cents); cents > 0 && credit != nil && d.pendingEntervoBooking() == nil {
		d.invoice.floor = d.invoice.paid() - cents
		d.addPayment(credit, cents, value.Entervo, "").Reason = OriginUnknown
	}
}

// requestEntervoBooking asks staff to book a payment at entervo while the debt is
// settled and the invoice is still open. It needs a fresh read of entervo, or the
// customer's own transfer could be mistaken for staff's booking.
func (d *Debt) requestEntervoBooking(fresh bool) {
	i, p, credit := &d.invoice, d.pendingEntervoBooking(), d.lastPaymentOrWriteOff()
	missing := i.open - i.unseen()
	switch due := i.number != "" && d.Open.Cents <= 0 && missing > 0 && credit != nil; {
	case d.entervoPaymentUnclear():
		p.Reason = OriginUnknown
	case p != nil && !due:
		d.drop(p)
	case p == nil && due && !fresh:
		i.due = true
	case p == nil && due:
		p = d.addPayment(credit, missing, value.Entervo, "")
		p.Reason, i.floor = NoVendorCall, i.paid()
	}
	d.watched = i.number != "" && missing > 0 && (d.debit() != nil || d.claim() != nil || slices.ContainsFunc(d.Entries, notFromEntervo))
}

func notFromEntervo(e *Entry) bool { return e.source != invoiceCharge && e.source != invoicePaid }
