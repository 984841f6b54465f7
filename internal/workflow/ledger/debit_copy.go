package ledger

import (
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func debitSource(s *debit.Session, name string) source {
	return source{name: name, vendor: value.Micropayment, subjectID: s.ID}
}

// postDebit records a debit's transactions, each under Micropayment's id.
func (d *Debt) postDebit(s *debit.Session) {
	if s.Amount.Currency != value.EUR {
		return
	}
	// A debit that was made without a debt is the only record of the charge.
	isCharge := s.ID == d.originID && s.DebtID == "" && !s.Prepayment
	if isCharge {
		d.post(debitSource(s, string(s.ID)+"/charge"), Charge, s.Amount.Cents, s.CreatedAt)
	}
	var refunded, mostRefunded int64
	for _, t := range s.Transactions {
		from, cents := debitSource(s, string(t.ID)), -t.Amount.Cents
		switch t.Kind {
		case debit.Booking, debit.Backpay:
			d.post(from, PaymentEntry, cents, t.At)
		case debit.Reversal:
			d.post(from, Return, min(cents, s.Amount.Cents), t.At)
			d.post(debitSource(s, string(t.ID)+"/fee"), Fee, max(0, cents-s.Amount.Cents), t.At)
		case debit.External:
			d.post(from, PaymentEntry, cents+d.echoedCents(s, t), t.At)
		default:
			d.post(from, Refund, cents, t.At)
			refunded += cents
			mostRefunded = max(mostRefunded, refunded)
		}
	}
	// Refunding such a debit waives the charge.
	if isCharge && !returned(s) {
		d.post(debitSource(s, string(s.ID)+"/waived"), Correction, -mostRefunded, d.now)
	}
}

// echoedCents returns the part of an external booking that the ledger has counted already. That is all of a
// booking by the gateway, and of a booking by staff as much as they were asked to book.
func (d *Debt) echoedCents(s *debit.Session, t *debit.Transaction) (cents int64) {
	mark := t.SettlementMark()
	for _, p := range d.paymentsTo(s.ID) {
		cents += p.echoes[t.ID]
	}
	if _, posted := d.sumOf(debitSource(s, string(t.ID))); posted == 0 && cents == 0 {
		for _, p := range d.paymentsTo(s.ID) {
			if mark == p.ID.Unique() || mark == "" && !p.sentByGateway() {
				cents += p.recordEcho(t.ID, t.Amount.Cents-cents)
			}
		}
	}
	if mark != "" {
		return t.Amount.Cents
	}
	return cents
}

// expectedOpenOnDebit returns what will be open on a debit once all forwarded payments are booked.
func (d *Debt) expectedOpenOnDebit(s *debit.Session) int64 {
	open := value.OrZero(s.Open()).Cents
	for _, p := range d.paymentsTo(s.ID) {
		open -= p.unbookedCents()
	}
	return open
}

// forwardPaymentsToDebit adds a Payment for each amount that was settled
// elsewhere and that a returned debit still has open.
func (d *Debt) forwardPaymentsToDebit(s *debit.Session, passOn bool) {
	if !returned(s) || s.Amount.Currency != value.EUR {
		return
	}
	for _, p := range d.paymentsTo(s.ID) {
		if p.canDrop() && len(p.echoes) == 0 && d.isRedundant(p) {
			d.drop(p)
		}
	}
	for _, part := range d.entriesToForward(s.ID, d.expectedOpenOnDebit(s)-d.owed()) {
		// Staff check a payment at entervo only once: for the claim, if there is one.
		checked := last(d.payments, func(p *Payment) bool {
			return p.origin == part.entry.origin() && p.targetID != s.ID && p.targetID != ""
		})
		if part.entry.source == invoicePaid && checked != nil && checked.ClosedAt == nil {
			continue
		}
		d.addPayment(part.entry, part.cents, value.Micropayment, s.ID).route(part.entry.source == invoicePaid && checked == nil, passOn)
	}
}
