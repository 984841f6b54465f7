package ledger

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgLessOwed = value.NewMessage("account.lessOwed",
		"Only {0} is open on this debt by now, so nothing was sent.", "Auf dieser Forderung sind inzwischen nur noch {0} offen; es wurde daher nichts übermittelt.")
	msgPaymentBooked = value.NewMessage("account.paymentBooked",
		"A payment on this debt has been booked meanwhile, so nothing was debited.",
		"Zu dieser Forderung wurde inzwischen eine Zahlung gebucht; es wurde daher nichts eingezogen.")
	msgDebitEnded = value.NewMessage("account.debitEnded", "The debit was not created.", "Die Lastschrift wurde nicht angelegt.")
	msgRedundant  = value.NewMessage("account.needless",
		"This payment no longer needs to be booked there.", "Diese Zahlung muss dort nicht mehr gebucht werden.")
	msgSeemsBooked = value.NewMessage("account.seemsBooked",
		"mediaFinanz has just credited this very amount, so it may have been booked already.",
		"mediaFinanz hat soeben genau diesen Betrag gutgeschrieben; er ist womöglich schon gebucht.")
)

// precondition checks each write that moves money against what the vendors say at the moment of sending.
func (s *Service) precondition(ctx context.Context, op *operation.Operation) error {
	switch op.WriteName() {
	case debit.CreateWrite, debit.ApproveWrite:
		return s.checkDebit(ctx, op)
	case claim.SubmitWrite:
		return s.checkHandOver(ctx, op)
	case claim.PayWrite, debit.BookWrite:
		return s.checkBooking(ctx, op)
	case debit.RefundWrite:
		return s.recoverPerson(ctx, op.PersonID)
	default:
		return nil
	}
}

// reloadDebt reads the debt of a write's subject from its vendors again, and returns it, or nil.
func (s *Service) reloadDebt(ctx context.Context, op *operation.Operation) (*account, *Debt, error) {
	ref := &debtRef{id: op.SubjectID, personID: op.PersonID}
	if err := s.refresh(ctx, ref); err != nil {
		return nil, nil, err
	}
	a, err := s.loadOne(s.db.Read(ctx), ref.personID, ref.invoice)
	if err != nil {
		return nil, nil, err
	}
	return a, a.debtByID(ref.id), nil
}

var errBookingUnfinished = errors.New("a payment on this debt is still being booked")

// checkUnfinishedPayments stops a debit or a hand-over while a payment on its debt is being
// booked. The write waits for the booking. It is cancelled instead if the booking is queued
// behind it in the same lane, where each would wait for the other.
func (s *Service) checkUnfinishedPayments(ctx context.Context, op *operation.Operation) error {
	r := s.db.Read(ctx)
	a, err := s.loadOne(r, op.PersonID)
	if err != nil || a.debtByID(op.SubjectID) == nil {
		return err
	}
	d := a.debtByID(op.SubjectID)
	for _, session := range d.debits {
		switch unfinished, err := s.options.Debits.HasUnfinishedPayment(r, session.ID); {
		case err != nil:
			return err
		case unfinished && op.WriteName() == claim.SubmitWrite:
			return errBookingUnfinished
		case unfinished:
			return value.Refuse(value.Conflict, "", msgPaymentBooked)
		}
	}
	for _, c := range d.claims {
		if c.ID == op.SubjectID {
			continue
		}
		if unfinished, err := s.options.Claims.HasUnfinishedPayment(r, c.ID); unfinished || err != nil {
			return cmp.Or(err, errBookingUnfinished)
		}
	}
	return nil
}

// checkDebit is the precondition for creating or approving a debit.
func (s *Service) checkDebit(ctx context.Context, op *operation.Operation) error {
	session, err := debit.Find(s.db.Read(ctx), op.SubjectID)
	switch {
	case session == nil || session.DebtID == "" && op.WriteName() == debit.CreateWrite:
		return err
	case session.DebtID != "" && session.Status.Void():
		return value.Refuse(value.Conflict, "", msgDebitEnded)
	}
	if err := s.searchIfUnchecked(ctx, op.PersonID); err != nil {
		return err
	}
	if err := s.options.Debits.FindLost(ctx, op.PersonID); err != nil {
		return err
	}
	if session.DebtID == "" {
		return s.recoverPerson(ctx, op.PersonID)
	}
	if err := s.checkUnfinishedPayments(ctx, op); err != nil {
		return err
	}
	_, d, err := s.reloadDebt(ctx, op)
	switch {
	case d == nil:
		return err
	case slices.ContainsFunc(d.debits, func(other *debit.Session) bool { return other.UnderWay() && other.ID != session.ID }):
		return refuse("", debitUnderWay)
	case d.Open.Cents <= 0:
		return refuse("", paidElsewhere)
	case d.Open.Cents < session.Amount.Cents:
		return value.Refuse(value.Conflict, "", msgLessOwed, d.Open.String())
	default:
		return refuse("", d.collectionObstacle())
	}
}

// checkHandOver is the precondition for submitting a claim.
func (s *Service) checkHandOver(ctx context.Context, op *operation.Operation) error {
	if err := s.searchIfUnchecked(ctx, op.PersonID); err != nil {
		return err
	}
	if err := s.findLostDebitsBeforeHandOver(ctx, op); err != nil {
		return err
	}
	if err := s.checkUnfinishedPayments(ctx, op); err != nil {
		return err
	}
	a, d, err := s.reloadDebt(ctx, op)
	if d == nil || d.originID == op.SubjectID {
		return err
	}
	c := d.claimCopy(op.SubjectID)
	added, _ := d.sumOf(c.source("total"))
	switch owed := d.Open.Cents - added; {
	case owed <= 0:
		return refuse("", paidElsewhere)
	case owed < value.OrZero(c.Base):
		return value.Refuse(value.Conflict, "", msgLessOwed, value.Euros(owed).String())
	case d.debitUnderWay() != nil:
		return refuse("", debitUnderWay)
	}
	if err := cmp.Or(refuse("", d.collectionObstacle()), a.checkNoCredit("")); err != nil {
		return err
	}
	// After SEND_AGAIN, a claim with this number is more likely the first attempt than a lost one.
	if len(op.Settlements) == 0 {
		if held, err := s.findLostClaim(ctx, d, claimSearch{unsent: c.ID}); held || err != nil {
			return cmp.Or(err, refuse("", beingClarified))
		}
	}
	return s.storeClaimNumber(ctx, d, c.claim.InvoiceNumber)
}

// findLostDebitsBeforeHandOver asks Micropayment for a debit that has paid the debt, since a restore need not change
// the database's identity and so start a search. A debt that begins as this claim cannot have been debited.
func (s *Service) findLostDebitsBeforeHandOver(ctx context.Context, op *operation.Operation) error {
	if !slices.Contains(s.covers, value.Micropayment) {
		return nil
	}
	a, err := s.loadOne(s.db.Read(ctx), op.PersonID)
	if err != nil {
		return err
	}
	if d := a.debtByID(op.SubjectID); d == nil || d.originID == op.SubjectID {
		return nil
	}
	return s.options.Debits.FindLost(ctx, op.PersonID)
}

// checkBooking is the precondition for booking a payment on a claim or debit. It refuses a forwarded payment
// that is no longer needed. A booking by staff only waits for the recovery after a restore.
func (s *Service) checkBooking(ctx context.Context, op *operation.Operation) error {
	if err := s.recoverPerson(ctx, op.PersonID); err != nil {
		return err
	}
	stored, err := payments.Find(s.db.Read(ctx), db.Eq("operation_id", op.ID))
	if stored == nil {
		return err
	}
	a, err := s.loadOne(s.db.Read(ctx), op.PersonID)
	if err != nil {
		return err
	}
	d := a.debtByID(stored.DebtID)
	if d == nil {
		return value.Refuse(value.Conflict, "", msgRedundant)
	}
	if err := s.refreshCopies(ctx, a, d); err != nil {
		return err
	}
	var refusal error
	err = s.update(ctx, op.PersonID, func(tx *event.Tx) error {
		a, err := s.syncAccount(tx, op.PersonID)
		if err != nil {
			return err
		}
		refusal = a.debtByID(stored.DebtID).checkPayment(stored.ID)
		return s.saveChange(tx, a)
	})
	return cmp.Or(err, refusal)
}

// checkPayment refuses a forwarded payment that is no longer needed, or that the vendor seems to have already.
func (d *Debt) checkPayment(id value.ID) error {
	p := last(d.payments, func(p *Payment) bool { return p.ID == id })
	if p == nil {
		return value.Refuse(value.Conflict, "", msgRedundant)
	}
	c := d.claimCopy(p.targetID)
	if c != nil && d.seemsBooked(c, p) {
		p.Reason = OriginUnknown
		return value.Refuse(value.Conflict, "", msgSeemsBooked)
	}
	if c != nil && !c.claim.Status.Phase.Open() || d.isRedundant(p) {
		return value.Refuse(value.Conflict, "", msgRedundant)
	}
	return nil
}

// seemsBooked reports whether a claim has been credited with exactly the amount of an unsent payment, alone
// or together with later ones. That happens after a restore that nobody announced.
func (d *Debt) seemsBooked(c *claimCopy, p *Payment) bool {
	left, reached := d.echoed(c), false
	for _, other := range d.paymentsTo(c.ID) {
		left -= other.Amount.Cents
		if reached = reached || other == p; reached && left == 0 {
			return d.collected(c) == c.Floor
		}
	}
	return false
}
