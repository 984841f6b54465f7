package claim

import (
	"context"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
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

type directPayment struct {
	Amount value.Money `json:"amount"`
	PaidOn value.Date  `json:"paidOn"`
}

// BookDirectPayment credits a payment to a claim.
func (s *Service) BookDirectPayment(ctx context.Context, caller auth.Caller, in DirectPaymentInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "bookClaimPayment", Key: key, Input: in}
	return s.change(ctx, request, in.ClaimID, func(tx *event.Tx, c *Claim) (operation.Plan, error) {
		return s.PlanDirectPayment(tx, c, in.Amount, in.PaidOn)
	})
}

// PlanDirectPayment is BookDirectPayment as part of a larger plan. It stores
// nothing. The payment waits for a claim that is still being submitted.
func (s *Service) PlanDirectPayment(tx *event.Tx, c *Claim, amount value.MoneyInput, paidOn value.Date) (operation.Plan, error) {
	check := value.NewCheck()
	payment := directPayment{Amount: check.Euros("amount", amount, 1), PaidOn: paidOn}
	check.Require(!paidOn.IsZero(), "paidOn")
	check.NotFuture("paidOn", paidOn, value.Today(tx.Now))
	return planWrite(c, check, s.pay.Step(payment))
}

// paymentKind has no look-up: the account shows a sum, and the debtor may have paid
// mediaFinanz the same amount meanwhile. So a lost answer goes to review.
func (s *Service) paymentKind() *operation.Kind[directPayment, struct{}] {
	return &operation.Kind[directPayment, struct{}]{
		Name:   PayWrite,
		Vendor: value.MediaFinanz,
		Send: sendToClaim(s, func(ctx context.Context, id mediafinanz.ClaimIdentifier, p directPayment) error {
			return s.client.BookDirectPayment(ctx, id, mediafinanz.DirectPayment{Date: mediafinanz.Date(p.PaidOn), Amount: p.Amount.Amount().Decimal})
		}),
		Apply: func(tx *event.Tx, w *operation.Write[directPayment, struct{}]) error {
			c, err := claims.Get(tx, w.Op.SubjectID)
			if err != nil {
				return err
			}
			c.accountDue++
			if err := saveQuietly(tx, c); err != nil {
				return err
			}
			return tx.Trigger(statusFeed)
		},
	}
}
