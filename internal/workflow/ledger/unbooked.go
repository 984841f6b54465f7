package ledger

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNotUnbooked = value.NewMessage("account.notUnbooked",
		"This payment does not wait for staff.", "Diese Zahlung wartet nicht auf den Kundenservice.")
	msgSettleFirst = value.NewMessage("account.settleFirst",
		"The write that passes this payment on waits for review. Settle it first.",
		"Der Vorgang, der diese Zahlung weitergibt, wartet auf Prüfung. Bitte ihn zuerst entscheiden.")
)

// UnbookedPayments returns the payments that wait for staff, oldest first. Each has a task.
func (s *Service) UnbookedPayments(ctx context.Context, caller auth.Caller, page value.Page) (*value.Connection[*Payment], error) {
	return payments.Page(ctx, s.db, db.And(caller.StaffOnly(), db.Where("listed")), db.Asc("received_at"), page)
}

// PaymentsByIDs returns payments to staff.
func (s *Service) PaymentsByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Payment, error) {
	return db.ByKeys(s.db.Read(ctx), payments, ids, caller.StaffOnly())
}

// ClosePaymentInput takes a payment off the staff's list.
type ClosePaymentInput struct {
	PaymentID value.ID
	Note      *string
}

// ClosePayment decides a payment's task as DONE. It calls no vendor.
func (s *Service) ClosePayment(ctx context.Context, caller auth.Caller, in ClosePaymentInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "closeUnbookedPayment", Key: key, Input: in}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		p, err := payments.Find(tx, db.Eq("id", in.PaymentID))
		if p == nil {
			return plan, cmp.Or[error](err, value.Missing("paymentId"))
		}
		check := value.NewCheck()
		if check.OptionalText("note", in.Note, maxNote); check.Err() != nil {
			return plan, check.Err()
		}
		t, err := task.Find(tx, p.taskKind(), string(p.ID))
		if t != nil {
			err = t.Decide(tx, task.Done, caller.Login(), in.Note)
		}
		if err != nil {
			return plan, err
		}
		return operation.Plan{PersonID: p.PersonID, SubjectID: p.ID, StaffOnly: true}, s.decidePayment(tx, p.PersonID, p.ID, task.Done, in.Note)
	})
}

func (s *Service) handlePaymentTask(tx *event.Tx, _ auth.Caller, t *task.Task) error {
	return s.decidePayment(tx, t.PersonID, value.ID(t.Cause), *t.Decision, t.Note)
}

// decidePayment applies staff's decision: DONE means that the payment is now
// booked where it was missing, DECLINE that it is not.
func (s *Service) decidePayment(tx *event.Tx, personID, id value.ID, decision task.Decision, note *string) error {
	a, err := s.loadOne(tx, personID)
	if err != nil {
		return err
	}
	var p *Payment
	d := last(a.debts, func(d *Debt) bool {
		p = last(d.payments, func(p *Payment) bool { return p.ID == id && p.listed })
		return p != nil
	})
	switch {
	case d == nil:
		return value.Refuse(value.Conflict, "paymentId", msgNotUnbooked)
	case decision == task.Done:
		if p.ClosedAt, p.Note = &tx.Now, note; p.missingAt == value.Entervo {
			d.invoice.booked += p.Amount.Cents
		}
	case !p.canDrop():
		return value.Refuse(value.Conflict, "paymentId", msgSettleFirst)
	case p.ReceivedBy == value.Entervo && p.targetID != "" && d.unconfirmedBooking(p) == 0:
		// What entervo shows is staff's booking, not new money.
		d.drop(p)
		d.invoice.floor, d.invoice.booked = max(0, d.invoice.paid()-p.Amount.Cents), d.invoice.booked+p.Amount.Cents
	default:
		d.drop(p)
	}
	return s.saveChange(tx, a)
}
