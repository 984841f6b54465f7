package debit

import (
	"cmp"
	"net/url"
	"slices"
	"time"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// markKey is the free parameter that names our session. Micropayment may
// overwrite an unconfirmed session and keep its id; the mark then tells the two apart.
const markKey = "stadttor"

const (
	// purposeKey is the free parameter that names a session's debt, for a database that has lost it.
	purposeKey        = "stadttor.purpose"
	prepaymentPurpose = "prepayment"
	// claimKey is the free parameter with the invoice number of a returned debit's claim, for the same reason.
	claimKey = "stadttor.claim"
	// keyPrefix starts the ids that the gateway gives its customers and sessions at Micropayment.
	keyPrefix = "st"
)

var (
	statuses = map[micropayment.Status]Status{
		micropayment.StatusInit:      AwaitingApproval,
		micropayment.StatusReinit:    AwaitingApproval,
		micropayment.StatusExpired:   Expired,
		micropayment.StatusApproved:  Approved,
		micropayment.StatusFailed:    Failed,
		micropayment.StatusCharged:   Charged,
		micropayment.StatusReversed:  Reversed,
		micropayment.StatusRecharged: Repaid,
	}
	transactionKinds = map[micropayment.TransactionType]TransactionKind{
		micropayment.Booking: Booking, micropayment.Reversal: Reversal, micropayment.Backpay: Backpay, micropayment.External: External,
		micropayment.Refund: Refund, micropayment.Stop: Refund, micropayment.RefundReversal: RefundReversal,
	}
	sequences = map[micropayment.Sequence]Sequence{
		micropayment.SequenceOneOff: "ONE_OFF", micropayment.SequenceFirst: "FIRST",
		micropayment.SequenceRecurring: "RECURRING", micropayment.SequenceFinal: "FINAL",
	}
	recurrences = map[Recurrence]micropayment.Recurrence{
		OneOff: micropayment.OneOff, Recurring: micropayment.Recurring, Final: micropayment.Final,
	}
)

func statusOf(status micropayment.Status) Status { return cmp.Or(statuses[status], Unknown) }

// overwrittenBy reports whether Micropayment's session is a newer one under this one's id.
func (s *Session) overwrittenBy(remote micropayment.Session) bool {
	mark := remote.FreeParams[markKey]
	return (s.Status == AwaitingApproval || s.Status.Void()) && mark != "" && mark != s.mark
}

// Absorb updates the session from Micropayment's version and its new transactions.
func (s *Session) Absorb(remote micropayment.Session, added []micropayment.Transaction, now time.Time) {
	status := statusOf(remote.Status)
	// A session that is void here stays void, unless it turns out to have been approved.
	if s.Status.Void() && status == AwaitingApproval {
		return
	}
	s.Amount = money(remote.Amount, remote.Currency)
	s.Title = cmp.Or(value.OrNil(remote.Title), s.Title)
	s.StatementText = cmp.Or(value.OrNil(remote.PayText), s.StatementText)
	s.Reason, s.ApproveBy = value.OrNil(remote.StatusDetail), timeOf(remote.Expires)
	s.AdvanceNotice = cmp.Or(noticeOf(remote.Notice), s.AdvanceNotice)
	s.Parameters = parametersOf(remote.FreeParams)
	s.ClaimNumber, _ = url.QueryUnescape(remote.FreeParams[claimKey]) // Text that the gateway did not write is ignored.

	s.Transactions = append([]*Transaction{}, s.Transactions...)
	for _, t := range added {
		kind := cmp.Or(transactionKinds[t.Type], UnknownKind)
		// The vendor does not say which sign these two have.
		if kind == Refund && t.Amount > 0 || kind == RefundReversal && t.Amount < 0 {
			t.Amount = -t.Amount
		}
		s.Transactions = append(s.Transactions, &Transaction{
			ID: TransactionPrefix.Child(s.ID, t.ID), Kind: kind,
			Amount: money(t.Amount, remote.Currency), At: *cmp.Or(timeOf(t.Date), &now), Description: value.OrNil(t.Description),
		})
	}
	if reversal := s.latest(Reversal); reversal != nil {
		s.returnedAt = reversal.At
	} else if status == Reversed && s.returnedAt.IsZero() {
		s.returnedAt = now
	}

	// The manual does not say what openAmount holds before the collection.
	if s.openCents = remote.OpenAmount; s.openCents == nil || status == AwaitingApproval || status == Approved {
		open := remote.Amount
		for _, t := range s.Transactions {
			open -= t.Amount.Cents
		}
		s.openCents = &open
	}
	s.setStatus(status)
}

func (s *Session) hasTransaction(transactionKey string) bool {
	id := TransactionPrefix.Child(s.ID, transactionKey)
	return slices.ContainsFunc(s.Transactions, func(t *Transaction) bool { return t.ID == id })
}

func timeOf(stamp micropayment.Timestamp) *time.Time {
	if at, ok := stamp.Time(); ok {
		return new(at.UTC().Truncate(time.Microsecond))
	}
	return nil
}

func noticeOf(remote micropayment.AdvanceNotice) *AdvanceNotice {
	if remote == (micropayment.AdvanceNotice{}) {
		return nil
	}
	notice := &AdvanceNotice{
		MandateReference: value.OrNil(remote.MandateReference),
		CreditorID:       value.OrNil(remote.CreditorID),
		Sequence:         value.OrNil(sequences[remote.Sequence]),
	}
	day, _ := remote.DueOn.Date()
	if due, err := value.ParseDate(string(day)); err == nil {
		notice.DueOn = &due
	}
	return notice
}
