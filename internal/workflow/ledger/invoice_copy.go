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

// invoiceCopy is a debt as entervo was last seen to have it. Amounts are in cents.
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

// paid is the money that has come in at entervo.
func (i *invoiceCopy) paid() int64 { return max(i.charge-i.open-i.booked, i.floor) }

// unseen is what staff have booked and entervo does not show yet.
func (i *invoiceCopy) unseen() int64 { return max(0, i.booked-(i.charge-i.open-i.paid())) }

// uncertain reports whether entervo's answer leaves open what is owed in euros.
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
	// What is open again undoes staff's own booking first, and only then a payment.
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

// toBookAtEntervo returns the payment that staff are asked to enter there, or nil.
func (d *Debt) toBookAtEntervo() *Payment {
	return last(d.payments, func(p *Payment) bool { return p.missingAt == value.Entervo && p.ClosedAt == nil })
}

// entervoPaymentUnclear reports that entervo shows new money while staff were asked to book there.
// It counts as the customer's, until staff say that it is their booking.
func (d *Debt) entervoPaymentUnclear() bool {
	return d.toBookAtEntervo() != nil && d.invoice.paid() > d.invoice.floor
}

// askAboutLostBooking is for a restored database. What looks like a second payment at entervo may be
// staff's booking of the first, made after the copy. So it is a question before it is a credit.
func (d *Debt) askAboutLostBooking() {
	credit := last(d.Entries, func(e *Entry) bool { return e.Kind == PaymentEntry && notFromEntervo(e) })
	if cents := min(d.newAtEntervo, -d.Open.Cents); cents > 0 && credit != nil && d.toBookAtEntervo() == nil {
		d.invoice.floor = d.invoice.paid() - cents
		d.addPayment(credit, cents, value.Entervo, "").Reason = OriginUnknown
	}
}

// listForEntervo lists an invoice for staff while it is settled and entervo has it open. It
// does so only after reading entervo past the cache, or the customer's own transfer would pass for staff's booking.
func (d *Debt) listForEntervo(fresh bool) {
	i, p, credit := &d.invoice, d.toBookAtEntervo(), d.lastCredit()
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
