package debit

import (
	"regexp"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The names of the writes that move or book money, for the ledger's preconditions.
const (
	CreateWrite  = "micropayment.sessionCreate"
	ApproveWrite = "micropayment.sessionApprove"
	BookWrite    = "micropayment.transactionCreate"
	RefundWrite  = "micropayment.sessionRefund"
)

const settlementPrefix = "st-"

// settlementMark ends the description of a booking that the gateway made by itself.
var settlementMark = regexp.MustCompile(`\(` + settlementPrefix + `([a-z0-9]+)\)$`)

// PlanSettlement tells Micropayment that part of a returned debit was settled elsewhere.
// The transaction that results has the id's unique part as its SettlementMark.
func (s *Service) PlanSettlement(session *Session, amount value.Money, id value.ID) operation.Plan {
	plan := session.plan(s.book.Step(booking{Amount: amount, Description: "Anderweitig ausgeglichen", Mark: settlementPrefix + id.Unique()}))
	plan.StaffOnly = true
	return plan
}

// SettlementMark is "" unless the transaction comes from PlanSettlement.
func (t *Transaction) SettlementMark() string {
	if match := settlementMark.FindStringSubmatch(value.OrZero(t.Description)); match != nil && t.Kind == External {
		return match[1]
	}
	return ""
}

// UnderWay reports whether the debit has not reached the payer's bank yet, but will unless something stops it.
func (s *Session) UnderWay() bool {
	return !s.Status.Void() && !s.Status.Presented() && (s.Status != AwaitingApproval || s.Mandate != nil)
}

// InLedger matches the sessions that pay, are or have been a debt or a credit.
var InLedger = db.Where(`debt_id IS NOT NULL OR prepayment OR returned_at > 0 OR transactions LIKE '%"kind":"REFUND"%'`)

// OfLedger returns each person's sessions that match InLedger, oldest first. It does no access check.
func OfLedger(r db.Reader, persons []value.ID) (map[value.ID][]*Session, error) {
	return db.GroupsBy(r, sessions, "person_id", persons, InLedger, db.Asc("created_at"))
}

// HasUnfinishedPayment reports whether a payment that staff have booked on a session is queued, running or in review.
func (s *Service) HasUnfinishedPayment(r db.Reader, id value.ID) (bool, error) {
	writes, err := s.book.Unfinished(r, id)
	return slices.ContainsFunc(writes, func(w *operation.Write[booking, struct{}]) bool {
		return w.In.Amount.Cents > 0 && !strings.HasPrefix(w.In.Mark, settlementPrefix)
	}), err
}
