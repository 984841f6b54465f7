package claim

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// DirectPaymentInput is money that the debtor paid to the creditor.
type DirectPaymentInput struct {
	ClaimID value.ID
	Amount  value.MoneyInput
	PaidOn  value.Date
}

// minRestoreTime is less than any restore takes. A payment that is sent sooner cannot have been sent before one.
const minRestoreTime = time.Minute

type directPayment struct {
	Amount value.Money `json:"amount"`
	PaidOn value.Date  `json:"paidOn"`
	// Earlier is the cents that had been credited, or were about to be, when staff booked this.
	// It is nil in a payment that the ledger passes on, which has its own check.
	Earlier *int64 `json:"earlier,omitzero"`
}

type paymentWrite = operation.Write[directPayment, struct{}]

// CheckPaymentsWith sets a further check of the payments that staff book. Call it before serving.
func (s *Service) CheckPaymentsWith(check func(db.Reader, *Claim) error) { s.checkPayment = check }

// BookDirectPayment credits a payment to a claim.
func (s *Service) BookDirectPayment(ctx context.Context, caller auth.Caller, in DirectPaymentInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "bookClaimPayment", Key: key, Input: in}
	return s.submitForClaim(ctx, request, in.ClaimID, func(tx *event.Tx, c *Claim) (operation.Plan, error) {
		queued, err := s.pay.Unfinished(tx, c.ID)
		if err := cmp.Or(err, s.checkPayment(tx, c)); err != nil {
			return operation.Plan{}, err
		}
		earlier := c.Paid.Cents
		for _, w := range queued {
			earlier += w.In.Amount.Cents
		}
		return s.planPayment(tx, c, in.Amount, directPayment{PaidOn: in.PaidOn, Earlier: &earlier})
	})
}

// PlanDirectPayment is BookDirectPayment as part of a larger plan. It stores
// nothing. The payment waits for a claim that is still being submitted.
func (s *Service) PlanDirectPayment(tx *event.Tx, c *Claim, amount value.MoneyInput, paidOn value.Date) (operation.Plan, error) {
	return s.planPayment(tx, c, amount, directPayment{PaidOn: paidOn})
}

func (s *Service) planPayment(tx *event.Tx, c *Claim, amount value.MoneyInput, payment directPayment) (operation.Plan, error) {
	check := value.NewCheck()
	payment.Amount = check.Euros("amount", amount, 1)
	check.Require(!payment.PaidOn.IsZero(), "paidOn")
	check.NotFuture("paidOn", payment.PaidOn, value.Today(tx.Now))
	return planWrite(c, check, s.pay.Step(payment))
}

// checkNotCredited sends a payment to review if at least its amount was credited while it waited. That is either the
// debtor's own payment, or this one, sent before the database was restored from a backup.
func (s *Service) checkNotCredited(ctx context.Context, w *paymentWrite) error {
	if w.In.Earlier == nil || len(w.Op.Settlements) > 0 || s.db.Now().Sub(w.Op.CreatedAt) < minRestoreTime {
		return nil
	}
	c, err := claims.Find(s.db.Read(ctx), db.Eq("id", w.Op.SubjectID), atVendor)
	if c == nil {
		return err
	}
	id, _ := c.identifier()
	account, err := s.fetchAccount(ctx, id)
	switch {
	case errors.Is(err, connectors.ErrNotFound):
		return nil // Send reports it.
	case err == nil && account.Paid.Cents >= *w.In.Earlier+w.In.Amount.Cents:
		return operation.ErrMayBeApplied
	default:
		return err
	}
}

// paymentKind declares the write of a direct payment. It has no look-up, since the account shows only a sum and the
// debtor may have paid mediaFinanz the same amount meanwhile. So a lost answer goes to review.
func (s *Service) paymentKind() *operation.Kind[directPayment, struct{}] {
	return &operation.Kind[directPayment, struct{}]{
		Name:         PayWrite,
		Vendor:       value.MediaFinanz,
		Precondition: s.checkNotCredited,
		Send: sendToClaim(s, func(ctx context.Context, id mediafinanz.ClaimIdentifier, p directPayment) error {
			return s.client.BookDirectPayment(ctx, id, mediafinanz.DirectPayment{Date: mediafinanz.Date(p.PaidOn), Amount: p.Amount.Amount().Decimal})
		}),
		Apply: func(tx *event.Tx, w *paymentWrite) error {
			c, err := claims.Get(tx, w.Op.SubjectID)
			if err != nil {
				return err
			}
			c.accountDue++
			if err := saveWithoutEvent(tx, c); err != nil {
				return err
			}
			return tx.Trigger(statusFeed)
		},
	}
}
