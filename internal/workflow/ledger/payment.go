package ledger

import (
	"cmp"
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const paymentPrefix value.Prefix = "pay"

var msgNotUnbooked = value.NewMessage("account.notUnbooked",
	"This payment does not wait for staff.", "Diese Zahlung wartet nicht auf den Kundenservice.")

// Reason is why a payment is left to staff.
type Reason string

// The reasons.
const (
	NoVendorCall    Reason = "NO_VENDOR_CALL"
	PassingOnIsOff  Reason = "PASSING_ON_IS_OFF"
	PassingOnFailed Reason = "PASSING_ON_FAILED"
	CollectionEnded Reason = "COLLECTION_ENDED"
	OriginUnknown   Reason = "ORIGIN_UNKNOWN"
)

// Payment is money that one vendor has received on a debt that another knows too.
type Payment struct {
	ID, DebtID, PersonID value.ID
	Amount               value.Money
	ReceivedBy           value.Vendor
	ReceivedAt           time.Time
	// Reason holds for as long as the payment is unbooked.
	Reason Reason
	// OperationID is the write that passes it on, if there is one.
	OperationID value.ID
	ClosedAt    *time.Time
	Note        *string

	transactionID value.ID
	missingAt     value.Vendor
}

// MissingAt is nil where no other vendor needs to hear of the payment.
func (p *Payment) MissingAt() *value.Vendor { return value.OrNil(p.missingAt) }

var payments = db.NewTable("debt_payments", func(p *Payment) []db.Column {
	return []db.Column{
		db.Col("id", &p.ID),
		db.Col("debt_id", &p.DebtID),
		db.Col("person_id", &p.PersonID),
		db.Blank("transaction_id", &p.transactionID),
		db.Col("amount", &p.Amount),
		db.Col("received_by", &p.ReceivedBy),
		db.Col("received_at", &p.ReceivedAt),
		db.Blank("missing_at", &p.missingAt),
		db.Blank("reason", &p.Reason),
		db.Blank("operation_id", &p.OperationID),
		db.Col("closed_at", &p.ClosedAt),
		db.Col("note", &p.Note),
	}
})

// unbooked matches the payments that wait for staff. It looks at the operation
// itself, so that no way of failing can go unnoticed.
var unbooked = db.Where(`missing_at IS NOT NULL AND closed_at IS NULL AND NOT EXISTS (SELECT 1 FROM operations
	WHERE operations.id = debt_payments.operation_id AND operations.status IN (?, ?, ?))`, operation.Queued, operation.Running, operation.Succeeded)

func (d *Debt) newPayment(amount value.Money, by value.Vendor, at time.Time) *Payment {
	return &Payment{ID: paymentPrefix.New(), DebtID: d.ID, PersonID: d.PersonID, Amount: amount, ReceivedBy: by, ReceivedAt: at}
}

// UnbookedPayments returns the payments that wait for staff, oldest first.
func (s *Service) UnbookedPayments(ctx context.Context, caller auth.Caller, page value.Page) (*value.Connection[*Payment], error) {
	return payments.Page(ctx, s.db, db.And(caller.StaffOnly(), unbooked), db.Asc("received_at"), page)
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

// ClosePayment records that staff have dealt with a payment. It calls no vendor.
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
		if waiting, err := payments.Find(tx, db.Eq("id", p.ID), unbooked); waiting == nil {
			return plan, cmp.Or[error](err, value.Refuse(value.Conflict, "paymentId", msgNotUnbooked))
		}
		check := value.NewCheck()
		if check.OptionalText("note", in.Note, maxNote); check.Err() != nil {
			return plan, check.Err()
		}
		if p.missingAt == value.Entervo {
			// From now on, that entervo has the invoice as paid is no news.
			if err := tx.Exec(`UPDATE debts SET invoice_open = 0, watched = ? WHERE id = ?`, false, p.DebtID); err != nil {
				return plan, err
			}
		}
		p.ClosedAt, p.Note = &tx.Now, in.Note
		return operation.Plan{PersonID: p.PersonID, SubjectID: p.ID, StaffOnly: true}, payments.Update(tx.Tx, p)
	})
}
