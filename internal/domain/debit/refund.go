package debit

import (
	"context"
	"slices"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgRefundTooLarge = value.NewMessage("debit.refundTooLarge",
	"No more can be refunded than this debit has brought in, which leaves {0}.",
	"Erstattet werden kann nur, was diese Lastschrift eingebracht hat; das sind noch {0}.")

var msgRefundedMeanwhile = value.NewMessage("debit.refundedMeanwhile",
	"Another refund was made on this debit meanwhile, so this one was not sent.",
	"Zu dieser Lastschrift wurde inzwischen etwas anderes erstattet; diese Erstattung wurde daher nicht gesendet.")

// RefundInput is money to pay back to the account that was debited.
type RefundInput struct {
	DebitSessionID value.ID
	Amount         value.MoneyInput
	Reason         string
}

type refund struct {
	Amount value.Money `json:"amount"`
	Reason string      `json:"reason"`
	// Earlier is the cents that had been refunded, or were about to be, when this one was accepted.
	Earlier int64 `json:"earlier"`
}

// refundWrite has as its Out the number of transactions that the session had before the refund.
type refundWrite = operation.Write[refund, *int]

// Refund pays back all or part of what a debit has collected.
func (s *Service) Refund(ctx context.Context, caller auth.Caller, in RefundInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "refundDebit", Key: key, Input: in}
	return s.submit(ctx, request, agents, func(tx *event.Tx) (operation.Plan, error) {
		session, err := findForInput(tx, caller, in.DebitSessionID)
		if err != nil {
			return operation.Plan{}, err
		}
		check := value.NewCheck()
		amount := check.Euros("amount", in.Amount, 1)
		check.That(amount.Currency == session.Amount.Currency, "amount.currency", msgOtherCurrency, session.Amount.Currency)
		check.Text("reason", in.Reason, micropayment.MaxPayTextLength)
		s.checkText(check, "reason", &in.Reason, micropayment.MaxPayTextLength)
		if err := check.Err(); err != nil {
			return operation.Plan{}, err
		}
		queued, err := s.RefundsUnderWay(tx, session.ID)
		if err != nil {
			return operation.Plan{}, err
		}
		return session.plan(s.refund.Step(refund{amount, in.Reason, queued - session.sumOf(Refund)})), session.checkRefund(amount, queued)
	})
}

// RefundsUnderWay returns the cents of a session's refunds that have not ended.
func (s *Service) RefundsUnderWay(r db.Reader, id value.ID) (cents int64, err error) {
	writes, err := s.refund.Unfinished(r, id)
	for _, w := range writes {
		cents += w.In.Amount.Cents
	}
	return cents, err
}

// checkRefund refuses a refund of more than is left. External bookings do not count, since
// Micropayment never had that money.
func (s *Session) checkRefund(amount value.Money, queued int64) error {
	left := -queued
	for _, t := range s.Transactions {
		if t.Kind != External {
			left += t.Amount.Cents
		}
	}
	// The return fee was never the payer's money.
	left = max(0, left+s.ReturnFee().Cents)
	if amount.Cents > left {
		return value.Refuse(value.Conflict, "amount", msgRefundTooLarge, value.Money{Cents: left, Currency: s.Amount.Currency}.String())
	}
	return nil
}

// refundKind declares the write of a refund. It is never repeated, since Micropayment would pay again.
func (s *Service) refundKind() *operation.Kind[refund, *int] {
	return &operation.Kind[refund, *int]{
		Name:         RefundWrite,
		Vendor:       value.Micropayment,
		Precondition: s.checkRefundAtSending,
		Prepare: func(ctx context.Context, w *refundWrite) error {
			session, err := s.fetchCurrent(ctx, w.Op.SubjectID)
			if err == nil {
				w.Out = new(len(session.Transactions))
			}
			return userError(err, "")
		},
		Send: func(ctx context.Context, w *refundWrite) (operation.Verdict, error) {
			return s.sendToSession(ctx, w.Op, func(key string) error {
				return s.client.RefundSession(ctx, micropayment.NewRefund{SessionID: key, Amount: w.In.Amount.Cents, PayText: w.In.Reason})
			})
		},
		LookUp: func(ctx context.Context, w *refundWrite) (operation.Verdict, error) {
			session, err := s.fetchCurrent(ctx, w.Op.SubjectID)
			if err != nil || w.Out == nil || *w.Out > len(session.Transactions) {
				return operation.Undecided, err
			}
			return lookUpVerdict(slices.ContainsFunc(session.Transactions[*w.Out:], func(t *Transaction) bool {
				return t.Kind == Refund && t.Amount.Cents == -w.In.Amount.Cents
			})), nil
		},
		Apply: recheckSession[refund, *int],
	}
}

// checkRefundAtSending checks the refund against the session's current state. It stores that
// state, so that a new request starts from it.
func (s *Service) checkRefundAtSending(ctx context.Context, w *refundWrite) error {
	if err := s.Refresh(ctx, w.Op.SubjectID); err != nil {
		return err
	}
	session, err := s.storedSession(ctx, w.Op.SubjectID)
	if err != nil {
		return err
	}
	if err := session.checkRefund(w.In.Amount, 0); err != nil {
		return err
	}
	if -session.sumOf(Refund) > w.In.Earlier {
		return value.Refuse(value.Conflict, "amount", msgRefundedMeanwhile)
	}
	return nil
}
