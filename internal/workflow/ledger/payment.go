package ledger

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const paymentPrefix value.Prefix = "pay"

// Reason is why a payment is left to staff.
type Reason string

// The reasons.
const (
	NoVendorCall    Reason = "NO_VENDOR_CALL"
	PassingOnIsOff  Reason = "PASSING_ON_IS_OFF"
	PassingOnFailed Reason = "PASSING_ON_FAILED"
	CollectionEnded Reason = "COLLECTION_ENDED"
	OriginUnknown   Reason = "ORIGIN_UNKNOWN"
	Overpaid        Reason = "OVERPAID"
)

// Payment is money that the ledger has and a vendor lacks, or a credit that staff must assign. It is stored
// in one transaction with the write that forwards it, so it is forwarded only once.
type Payment struct {
	ID, DebtID, PersonID value.ID
	Amount               value.Money
	ReceivedBy           value.Vendor
	ReceivedAt           time.Time
	// Reason applies only while the payment waits for staff.
	Reason Reason
	// OperationID is the write that forwards it, if any.
	OperationID value.ID
	ClosedAt    *time.Time
	Note        *string

	origin    string
	createdAt time.Time
	missingAt value.Vendor
	targetID  value.ID
	// echoes says how many cents of each of the target debit's transactions are the booking of this payment.
	echoes map[value.ID]int64
	// listed is set while the payment waits for staff.
	listed bool

	// status is the operation's. It is Queued without an OperationID until save has recorded the write.
	status operation.Status
	stored string
}

// MissingAt is nil where no other vendor needs to hear of the payment.
func (p *Payment) MissingAt() *value.Vendor { return value.OrNil(p.missingAt) }

var payments = db.NewTable("debt_payments", func(p *Payment) []db.Column {
	return []db.Column{
		db.Col("id", &p.ID),
		db.Col("debt_id", &p.DebtID),
		db.Col("person_id", &p.PersonID),
		db.Blank("origin", &p.origin),
		db.Col("amount", &p.Amount),
		db.Col("received_by", &p.ReceivedBy),
		db.Col("received_at", &p.ReceivedAt),
		db.Col("created_at", &p.createdAt),
		db.Blank("missing_at", &p.missingAt),
		db.Blank("target_id", &p.targetID),
		db.JSON("echoes", &p.echoes),
		db.Col("reason", &p.Reason),
		db.Blank("operation_id", &p.OperationID),
		db.Col("listed", &p.listed),
		db.Col("closed_at", &p.ClosedAt),
		db.Col("note", &p.Note),
	}
})

func (p *Payment) fingerprint() string {
	return fmt.Sprintln(p.origin, p.Amount.Cents, p.targetID, p.echoes, p.Reason, p.OperationID, p.listed, p.ClosedAt != nil)
}

func (p *Payment) isCredit() bool { return p.Reason == Overpaid || p.Reason == CollectionEnded }

func (p *Payment) sentByGateway() bool {
	return p.status == operation.Queued || p.status == operation.Running || p.status == operation.Succeeded
}

// waitsForStaff derives its answer from the operation's status, so that no kind of failure is missed.
func (p *Payment) waitsForStaff() bool { return p.ClosedAt == nil && !p.sentByGateway() }

// canDrop reports whether the payment waits for staff and has no write in review.
func (p *Payment) canDrop() bool { return p.waitsForStaff() && p.status != operation.NeedsReview }

// route decides whether the gateway or staff forward the payment. Staff
// do if it may have been counted or booked before.
func (p *Payment) route(doubtful, passOn bool) {
	switch {
	case doubtful:
		p.Reason = OriginUnknown
	case !passOn:
		p.Reason = PassingOnIsOff
	default:
		p.Reason, p.status = PassingOnFailed, operation.Queued
	}
}

// unbookedCents returns the part of the payment that the target debit does not show yet.
func (p *Payment) unbookedCents() int64 {
	cents := p.Amount.Cents
	for _, echo := range p.echoes {
		cents -= echo
	}
	return cents
}

// recordEcho assigns up to cents of a debit's transaction to this payment, and returns how many it took.
func (p *Payment) recordEcho(transactionID value.ID, cents int64) int64 {
	if cents = min(cents, p.unbookedCents()); cents <= 0 {
		return 0
	}
	if p.echoes == nil {
		p.echoes = map[value.ID]int64{}
	}
	p.echoes[transactionID] = cents
	return cents
}

// origin returns the key by which a Payment refers to the entry: the vendor's transaction id, if there is one.
func (e *Entry) origin() string {
	if value.ID(e.name).Prefix() == debit.TransactionPrefix {
		return e.name
	}
	return string(e.ID)
}

func (d *Debt) addPayment(from *Entry, cents int64, missingAt value.Vendor, targetID value.ID) *Payment {
	p := &Payment{
		ID: paymentPrefix.New(), DebtID: d.ID, PersonID: d.PersonID, Amount: value.Euros(cents),
		ReceivedBy: cmp.Or(from.vendor, missingAt, value.Micropayment), ReceivedAt: from.At,
		// Payments of one pass keep their order.
		origin: from.origin(), createdAt: d.now.Add(time.Duration(len(d.payments)) * time.Microsecond), missingAt: missingAt, targetID: targetID,
	}
	d.payments = append(d.payments, p)
	return p
}

func (d *Debt) drop(p *Payment) {
	d.payments = slices.DeleteFunc(d.payments, func(other *Payment) bool { return other == p })
	d.dropped = append(d.dropped, p)
}

func (d *Debt) paymentsTo(targetID value.ID) []*Payment {
	return slices.DeleteFunc(slices.Clone(d.payments), func(p *Payment) bool { return p.targetID != targetID })
}

// isRedundant reports whether a payment's debit or claim is correct without it, as after the money was returned.
func (d *Debt) isRedundant(p *Payment) bool {
	if c := d.claimCopy(p.targetID); c != nil {
		return d.expectedOpenOnClaim(c)+p.Amount.Cents <= d.owed()
	}
	return d.expectedOpenOnDebit(d.session(p.targetID))+p.unbookedCents() <= d.owed()
}

type entryPart struct {
	entry *Entry
	cents int64
}

// entriesToForward finds the latest payments and write-offs that a debit or claim lacks, up to cents, oldest first.
func (d *Debt) entriesToForward(targetID value.ID, cents int64) (parts []entryPart) {
	for _, e := range slices.Backward(d.Entries) {
		if e.subjectID == targetID || e.Kind != PaymentEntry && e.Kind != WriteOff {
			continue
		}
		left := -e.Amount.Cents
		for _, p := range d.paymentsTo(targetID) {
			if p.origin == e.origin() {
				left -= p.Amount.Cents
			}
		}
		if part := min(left, cents); part > 0 {
			parts, cents = append(parts, entryPart{e, part}), cents-part
		}
	}
	slices.Reverse(parts)
	return parts
}

// requestCreditAssignment asks staff to assign or refund an overpayment, once for each payment that adds to it.
func (d *Debt) requestCreditAssignment() {
	waiting := last(d.payments, func(p *Payment) bool { return p.isCredit() && p.ClosedAt == nil })
	latest := last(d.Entries, func(e *Entry) bool { return e.Amount.Cents < 0 })
	due := d.Open.Cents < 0 && !d.entervoPaymentUnclear() &&
		!slices.ContainsFunc(d.payments, func(p *Payment) bool { return p.isCredit() && p.ClosedAt != nil && p.origin == latest.origin() })
	switch {
	case waiting != nil && !due:
		d.drop(waiting)
	case waiting != nil:
		waiting.Amount, waiting.origin = value.Euros(-d.Open.Cents), latest.origin()
	case due && d.claim() != nil && !d.inCollection() && latest.vendor != value.MediaFinanz:
		d.addPayment(latest, -d.Open.Cents, value.MediaFinanz, "").Reason = CollectionEnded
	case due:
		d.addPayment(latest, -d.Open.Cents, "", "").Reason = Overpaid
	}
}
