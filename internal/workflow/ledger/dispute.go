package ledger

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxNote = 1000

// Dispute is staff's mark that a debtor contests a debt.
type Dispute struct {
	Since time.Time `json:"since"`
	Note  *string   `json:"note,omitzero"`
}

// SetDisputedInput sets or lifts the mark.
type SetDisputedInput struct {
	DebtID   value.ID
	Disputed bool
	Note     *string
}

// SetDisputed marks a debt as disputed, which prevents its hand-over, or removes the
// mark. The operation's subject is the id that the input names.
func (s *Service) SetDisputed(ctx context.Context, caller auth.Caller, in SetDisputedInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	ref := &debtRef{id: in.DebtID, field: debtField}
	request := operation.Request{Caller: caller, Mutation: "setDebtDisputed", Key: key, Input: in, Before: func(ctx context.Context) error {
		return s.locate(ctx, caller, ref)
	}}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		a, d, err := s.openDebt(tx, ref)
		if err != nil {
			return operation.Plan{}, err
		}
		check := value.NewCheck()
		check.OptionalText("note", in.Note, maxNote)
		// The mark would not stop mediaFinanz, so it would mislead staff.
		if in.Disputed && d.inCollection() {
			check.Fail(value.Conflict, debtField, Explain(handedOver))
		}
		if err := check.Err(); err != nil {
			return operation.Plan{}, err
		}
		switch {
		case !in.Disputed:
			d.Dispute = nil
		case d.Dispute == nil:
			d.Dispute = &Dispute{Since: tx.Now, Note: in.Note}
		case in.Note != nil:
			d.Dispute.Note = in.Note
		}
		return operation.Plan{PersonID: d.PersonID, SubjectID: in.DebtID, StaffOnly: true}, s.saveChange(tx, a)
	})
}
