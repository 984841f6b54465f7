package ledger

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgClaimHasDebt = value.NewMessage("account.claimHasDebt",
	"This claim belongs to another debt, or has been paid through the gateway as a debt of its own.",
	"Diese Inkassoakte gehört zu einer anderen Forderung oder wurde über das Gateway als eigene Forderung bezahlt.")

// LinkClaimInput names a claim that exists at mediaFinanz, its debtor, and perhaps its debt.
type LinkClaimInput struct {
	claim.LinkInput
	DebtID *value.ID `json:",omitzero"`
}

// LinkClaim links a claim that exists at mediaFinanz to a person, and optionally to a debt.
func (s *Service) LinkClaim(ctx context.Context, caller auth.Caller, in LinkClaimInput, key string) (*operation.Operation, error) {
	if err := s.requireClaimAccess(caller); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "linkClaim", Key: key, Input: in}
	ref := &debtRef{id: value.OrZero(in.DebtID), field: debtField}
	if in.DebtID != nil {
		request.Before = func(ctx context.Context) error { return s.locate(ctx, caller, ref) }
	}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		if _, err := person.Named(tx, caller, in.PersonID, "personId"); err != nil {
			return plan, err
		}
		c, _, err := claim.Link(tx, in.LinkInput)
		if err == nil && in.DebtID != nil {
			err = s.attachLinkedClaim(tx, c, ref)
		}
		return operation.Plan{PersonID: in.PersonID, SubjectID: value.OrZero(c).ID, StaffOnly: true}, err
	})
}

func (s *Service) attachLinkedClaim(tx *event.Tx, c *claim.Claim, ref *debtRef) error {
	if ref.personID != c.PersonID {
		return value.Refuse(value.Conflict, debtField, msgOtherOwes)
	}
	a, err := s.loadOne(tx, ref.personID, ref.invoice)
	if err != nil {
		return err
	}
	d, err := a.find(tx, ref)
	switch own := a.debtByID(c.ID); {
	case err != nil:
		return err
	case own == d:
	case !own.isStandaloneClaim():
		return value.Refuse(value.Conflict, "fileNumber", msgClaimHasDebt)
	case d.inCollection():
		return refuse(debtField, handedOver)
	default:
		a.moveClaim(own, d)
	}
	return s.saveChange(tx, a)
}

// DebitsActedOn returns the ids of a person's debits whose debt has a
// dispute, a claim, or an entry from another source.
func DebitsActedOn(r db.Reader, personID value.ID) ([]value.ID, error) {
	return db.Values[value.ID](r, `SELECT origin_id FROM debts WHERE person_id = ? AND origin_id IS NOT NULL AND (dispute <> 'null' OR claims LIKE '[{%'
		OR EXISTS (SELECT 1 FROM ledger_entries WHERE debt_id = debts.id AND COALESCE(subject_id, '') <> debts.origin_id))`, personID)
}

func (s *Service) requireClaimAccess(caller auth.Caller) error {
	return cmp.Or(caller.Require(auth.Agent), s.options.Claims.Configured())
}
