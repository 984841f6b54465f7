package declaration

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNotWaiting = value.NewMessage("declaration.notWaiting",
		"This declaration does not wait for staff.", "Diese Erklärung wartet nicht auf den Kundenservice.")
	msgOtherPerson = value.NewMessage("declaration.otherPerson",
		"The declaration belongs to another person than this contract.", "Die Erklärung gehört zu einer anderen Person als dieser Vertrag.")
)

// CarryOutInput ends a contract on a day that staff have decided.
type CarryOutInput struct {
	DeclarationID value.ID
	ContractID    *value.ID
	LastDay       value.Date
}

// CloseInput takes a declaration off the staff's list.
type CloseInput struct {
	DeclarationID value.ID
	Note          string
}

// CarryOut ends the contract of a declaration that waits for staff.
func (s *Service) CarryOut(ctx context.Context, caller auth.Caller, in CarryOutInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "carryOutDeclaration", Key: key, Input: in}
	return s.decide(ctx, request, in.DeclarationID, func(tx *event.Tx, d *Declaration) ([]operation.Step, error) {
		id := cmp.Or(value.OrZero(in.ContractID), d.ContractID)
		check := value.NewCheck()
		if check.Require(id != "", "contractId"); id == "" {
			return nil, check.Err()
		}
		record, err := namedContract(tx, caller, id)
		if err != nil {
			return nil, err
		}
		if err := d.checkDeclarant(tx, record); err != nil {
			return nil, err
		}
		d.PersonID, d.ContractID, d.obstacles, d.withStaff, d.declaredBy = record.PersonID, record.ID, nil, false, ""
		return s.endContract(tx, d, record, in.LastDay)
	})
}

// checkDeclarant refuses another customer's contract. It allows a declarant who has signed up
// and holds no contract, since they may be the holder under a second name.
func (d *Declaration) checkDeclarant(r db.Reader, record *contract.Record) error {
	if d.PersonID == "" || d.PersonID == record.PersonID {
		return nil
	}
	for _, vendor := range vendorByPrefix {
		if held, err := contract.HeldBy(r, d.PersonID, vendor); len(held) > 0 || err != nil {
			return cmp.Or[error](err, value.Refuse(value.Conflict, "contractId", msgOtherPerson))
		}
	}
	return nil
}

// Close records that staff have dealt with a declaration in another way.
func (s *Service) Close(ctx context.Context, caller auth.Caller, in CloseInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "closeDeclaration", Key: key, Input: in}
	return s.decide(ctx, request, in.DeclarationID, func(tx *event.Tx, d *Declaration) ([]operation.Step, error) {
		check := value.NewCheck()
		check.Text("note", in.Note, maxText)
		d.ClosedAt, d.Note = &tx.Now, &in.Note
		return nil, check.Err()
	})
}

func (s *Service) decide(ctx context.Context, request operation.Request, id value.ID, decision func(*event.Tx, *Declaration) ([]operation.Step, error)) (*operation.Operation, error) {
	if err := request.Caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	return s.record(ctx, request, id, func(tx *event.Tx) (*Declaration, []operation.Step, error) {
		if d, err := declarations.Find(tx, db.Eq("id", id)); d == nil {
			return nil, nil, cmp.Or[error](err, value.Missing("declarationId"))
		}
		d, err := declarations.Find(tx, db.Eq("id", id), whereStatus(NeedsStaff))
		if d == nil {
			return nil, nil, cmp.Or[error](err, value.Refuse(value.Conflict, "declarationId", msgNotWaiting))
		}
		steps, err := decision(tx, d)
		return d, steps, err
	})
}
