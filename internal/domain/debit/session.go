package debit

import (
	"cmp"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The prefixes of sessions' ids, and of transactions', which include their session's.
const (
	Prefix            value.Prefix = "dbt"
	TransactionPrefix value.Prefix = "dtx"
)

// Status is the state of a debit.
type Status string

// The statuses.
const (
	Pending          Status = "PENDING"
	AwaitingApproval Status = "AWAITING_APPROVAL"
	Replaced         Status = "REPLACED"
	Expired          Status = "EXPIRED"
	Approved         Status = "APPROVED"
	Failed           Status = "FAILED"
	Charged          Status = "CHARGED"
	Reversed         Status = "REVERSED"
	Repaid           Status = "REPAID"
	Unknown          Status = "UNKNOWN"
)

// Void reports whether the debit has ended without being collected.
func (s Status) Void() bool { return s == Replaced || s == Expired || s == Failed }

// Presented reports whether the debit has gone to the payer's bank.
func (s Status) Presented() bool { return s == Charged || s == Reversed || s == Repaid }

// Session is one direct debit.
type Session struct {
	ID       value.ID
	PersonID value.ID
	// BankAccountID, Mandate and RequestedAmount are empty in a session that was
	// made outside the gateway.
	BankAccountID   value.ID
	Mandate         *person.Mandate
	RequestedAmount *value.Money
	// Reference is the session id at the vendor.
	Reference string
	Status    Status
	// Amount is what Micropayment collects. A project can be set to ignore the requested one.
	Amount value.Money
	// DebtID is the debt that it was made to pay, if any.
	DebtID value.ID
	// Prepayment is set where the payer made the debit for no particular debt.
	Prepayment bool
	Details
	// Transactions are in the order in which they were booked.
	Transactions []*Transaction
	// AsOf is when Micropayment last confirmed it.
	AsOf      *time.Time
	CreatedAt time.Time

	openCents  *int64
	approvedAt time.Time
	returnedAt time.Time
	month      string
	// key is the Reference, or "" once a newer session has overwritten it at Micropayment.
	key string
	// mark is what the session has in the free parameter markKey.
	mark string
	// checkAt is when Micropayment is next asked about it, and failures how often
	// in a row it has not answered.
	checkAt  *time.Time
	failures int
	// revision counts changes, so that an answer that is older than the last change is discarded.
	revision int64
}

// Details are the descriptive fields of a session, which no query filters by.
type Details struct {
	Title         *string `json:"title,omitempty"`
	StatementText *string `json:"statementText,omitempty"`
	// Reason says why it failed or was returned.
	Reason        *string        `json:"reason,omitempty"`
	ApproveBy     *time.Time     `json:"approveBy,omitempty"`
	AdvanceNotice *AdvanceNotice `json:"advanceNotice,omitempty"`
	Parameters    []Parameter    `json:"parameters"`
	Recurrence    Recurrence     `json:"recurrence,omitempty"`
	Origin        Origin         `json:"origin,omitzero"`
	// ClaimNumber is the invoice number that staff chose, if any, when they last handed its debt to collection.
	ClaimNumber string `json:"claimNumber,omitempty"`
}

// Origin is what Micropayment is told about where a debit comes from.
type Origin struct {
	IP                string `json:"ip,omitempty"`
	Campaign          string `json:"campaign,omitempty"`
	WebmasterAccount  string `json:"webmasterAccount,omitempty"`
	WebmasterCampaign string `json:"webmasterCampaign,omitempty"`
}

// Recurrence says how a debit uses its mandate.
type Recurrence string

// The recurrences. OneOff and Final use the mandate up.
const (
	OneOff    Recurrence = "ONE_OFF"
	Recurring Recurrence = "RECURRING"
	Final     Recurrence = "FINAL"
)

// Sequence is a debit's place among those under its mandate.
type Sequence string

// AdvanceNotice is what a payer must be told before a SEPA debit.
type AdvanceNotice struct {
	MandateReference *string     `json:"mandateReference,omitempty"`
	CreditorID       *string     `json:"creditorId,omitempty"`
	DueOn            *value.Date `json:"dueOn,omitempty"`
	Sequence         *Sequence   `json:"sequence,omitempty"`
}

// IsNode marks Session as a value.Node.
func (*Session) IsNode() {}

// Open is what is still to pay, fees included. It is nil while the session is Pending.
func (s *Session) Open() *value.Money {
	if s.openCents == nil {
		return nil
	}
	return &value.Money{Cents: *s.openCents, Currency: s.Amount.Currency}
}

// ReturnedAt is when the payer's bank took the debit back, if it has.
func (s *Session) ReturnedAt() *time.Time { return value.OrNil(s.returnedAt) }

// BackPayments returns what the payer has paid to Micropayment since a return. External bookings are
// left out, so that forwarding these payments does not count ours twice.
func (s *Session) BackPayments() []*Transaction {
	return slices.DeleteFunc(slices.Clone(s.Transactions), func(t *Transaction) bool { return t.Kind != Backpay })
}

// ReturnFee is what returns have taken back beyond what was collected.
func (s *Session) ReturnFee() value.Money {
	var fee int64
	if s.latest(Reversal) != nil {
		fee = -s.sumOf(Booking) - s.sumOf(Reversal)
	}
	return value.Money{Cents: max(0, fee), Currency: s.Amount.Currency}
}

// Freshness says when Micropayment last confirmed the session, if it has.
func (s *Session) Freshness() *value.Freshness {
	if s.AsOf == nil {
		return nil
	}
	return &value.Freshness{AsOf: *s.AsOf}
}

func (s *Session) sumOf(kind TransactionKind) (cents int64) {
	for _, t := range s.Transactions {
		if t.Kind == kind {
			cents += t.Amount.Cents
		}
	}
	return cents
}

func (s *Session) latest(kind TransactionKind) *Transaction {
	for _, t := range slices.Backward(s.Transactions) {
		if t.Kind == kind {
			return t
		}
	}
	return nil
}

// setStatus changes the status and the fields that follow from it.
func (s *Session) setStatus(status Status) {
	if s.Status = status; status != AwaitingApproval {
		s.ApproveBy = nil
	}
	if status.Void() {
		s.openCents = new(int64(0))
	}
}

// TransactionKind is the type of a transaction.
type TransactionKind string

// The kinds of transaction.
const (
	Booking        TransactionKind = "BOOKING"
	Reversal       TransactionKind = "REVERSAL"
	Backpay        TransactionKind = "BACKPAY"
	External       TransactionKind = "EXTERNAL"
	Refund         TransactionKind = "REFUND"
	RefundReversal TransactionKind = "REFUND_REVERSAL"
	UnknownKind    TransactionKind = "UNKNOWN"
)

// Transaction is a movement of money within a session.
type Transaction struct {
	ID   value.ID        `json:"id"`
	Kind TransactionKind `json:"kind"`
	// Amount is negative where money went back to the payer.
	Amount value.Money `json:"amount"`
	// At is Micropayment's date or, where that cannot be read, when the gateway learnt of it.
	At          time.Time `json:"at"`
	Description *string   `json:"description,omitempty"`
}

// IsNode marks Transaction as a value.Node.
func (*Transaction) IsNode() {}

func money(cents int64, currency string) value.Money {
	return value.Money{Cents: cents, Currency: cmp.Or(currency, value.EUR)}
}
