package debitrun

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// precondition applies a run's own rules again when one of its debits is sent. The ledger checks the rest.
func (s *Service) precondition(ctx context.Context, op *operation.Operation) error {
	if name := op.WriteName(); name != debit.CreateWrite && name != debit.ApproveWrite || op.ParentID == "" {
		return nil
	}
	run, i, err := s.invoiceOf(ctx, op)
	if i == nil {
		return err
	}
	if s.shouldStop(run) {
		return value.Refuse(value.Conflict, "", msgStopped)
	}
	d, err := s.debtOf(ctx, run, i)
	if err != nil {
		return err
	}
	if d != nil && d.Dispute != nil {
		return value.Refuse(value.Conflict, "", msgDisputed)
	}
	return s.options.Ledger.CheckNoCredit(ctx, i.PersonID)
}

// invoiceOf returns the run and invoice of a step, or nil if it belongs to no run. It matches by the
// idempotency key, since the step can be sent before the invoice has its operation's id.
func (s *Service) invoiceOf(ctx context.Context, step *operation.Operation) (*Run, *Invoice, error) {
	r := s.db.Read(ctx)
	underWay, err := invoices.All(r, db.And(db.Eq("person_id", step.PersonID), db.Eq("status", UnderWay)), db.Asc("number"))
	if err != nil {
		return nil, nil, err
	}
	for _, i := range underWay {
		if i.OperationID != "" && i.OperationID != step.ParentID {
			continue
		}
		run, err := runs.Get(r, i.runID)
		if err != nil {
			return nil, nil, err
		}
		op, err := s.options.Engine.ByKey(ctx, run.caller, string(i.id))
		if err != nil {
			return nil, nil, err
		}
		if op != nil && op.ID == step.ParentID {
			return run, i, nil
		}
	}
	return nil, nil, nil
}
