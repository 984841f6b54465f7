package ledger

import (
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func ofDebit(s *debit.Session, name string) source {
	return source{name: name, vendor: value.Micropayment, subjectID: s.ID}
}

// postDebit records a debit's transactions, each under Micropayment's id.
func (d *Debt) postDebit(s *debit.Session) {
	if s.Amount.Currency != value.EUR {
		return
	}
	// A debit for no debt of the ledger's is the only record of what it was for.
	isCharge := s.ID == d.originID && s.DebtID == "" && !s.Prepayment
	if isCharge {
		d.post(ofDebit(s, string(s.ID)+"/charge"), Charge, s.Amount.Cents, s.CreatedAt)
	}
	var refunded, mostRefunded int64
	for _, t := range s.Transactions {
		from, cents := ofDebit(s, string(t.ID)), -t.Amount.Cents
		switch t.Kind {
		case debit.Booking, debit.Backpay:
			d.post(from, PaymentEntry, cents, t.At)
		case debit.Reversal:
			d.post(from, Return, min(cents, s.Amount.Cents), t.At)
			d.post(ofDebit(s, string(t.ID)+"/fee"), Fee, max(0, cents-s.Amount.Cents), t.At)
		case debit.External:
			d.post(from, PaymentEntry, cents+d.echoIn(s, t), t.At)
		default:
			d.post(from, Refund, cents, t.At)
			refunded += cents
			mostRefunded = max(mostRefunded, refunded)
		}
	}
	// Refunding such a debit waives what it was for.
	if isCharge && !returned(s) {
		d.post(ofDebit(s, string(s.ID)+"/waived"), Correction, -mostRefunded, d.now)
	}
}

// echoIn returns the part of a booking from outside that repeats money which is counted
// already: all of one that the gateway made, and of staff's as much as they were asked to book.
func (d *Debt) echoIn(s *debit.Session, t *debit.Transaction) (cents int64) {
	mark := t.SettlementMark()
	for _, p := range d.paymentsTo(s.ID) {
		cents += p.echoes[t.ID]
	}
	if _, posted := d.sumOf(ofDebit(s, string(t.ID))); posted == 0 && cents == 0 {
		for _, p := range d.paymentsTo(s.ID) {
			if mark == p.ID.Unique() || mark == "" && !p.sentByGateway() {
				cents += p.noteEcho(t.ID, t.Amount.Cents-cents)
			}
		}
	}
	if mark != "" {
		return t.Amount.Cents
	}
	return cents
}

// expectedOpenOnDebit returns what a debit has open once all that is meant for it has been booked.
func (d *Debt) expectedOpenOnDebit(s *debit.Session) int64 {
	open := value.OrZero(s.Open()).Cents
	for _, p := range d.paymentsTo(s.ID) {
		open -= p.unechoed()
	}
	return open
}

// passOnToDebit has a returned debit lowered by what was settled elsewhere.
func (d *Debt) passOnToDebit(s *debit.Session, passOn bool) {
	if !returned(s) || s.Amount.Currency != value.EUR {
		return
	}
	for _, p := range d.paymentsTo(s.ID) {
		if p.withdrawable() && len(p.echoes) == 0 && d.isRedundant(p) {
			d.drop(p)
		}
	}
	for _, part := range d.creditsFor(s.ID, d.expectedOpenOnDebit(s)-d.owed()) {
		// Staff check a payment at entervo once, for the claim where there is one.
		checked := last(d.payments, func(p *Payment) bool {
			return p.origin == part.entry.origin() && p.targetID != s.ID && p.targetID != ""
		})
		if part.entry.source == invoicePaid && checked != nil && checked.ClosedAt == nil {
			continue
		}
		d.addPayment(part.entry, part.cents, value.Micropayment, s.ID).route(part.entry.source == invoicePaid && checked == nil, passOn)
	}
}
