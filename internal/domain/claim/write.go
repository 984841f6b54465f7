package claim

import (
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgNeverHandedOver = value.NewMessage("claim.neverHandedOver",
	"This claim never went into collection.", "Diese Forderung ist nie ins Inkasso gegangen.")

// identifierOf returns how mediaFinanz knows the claim of a write. That is looked up when
// the write is sent, since it may have been queued before the claim was submitted.
func (s *Service) identifierOf(ctx context.Context, op *operation.Operation) (id mediafinanz.ClaimIdentifier, err error) {
	c, err := claims.Get(s.db.Read(ctx), op.SubjectID)
	if err != nil {
		return id, err
	}
	id, known := c.identifier()
	if !known {
		return id, value.Refuse(value.Conflict, "claimId", msgNeverHandedOver)
	}
	return id, nil
}

// sendToClaim turns a call about a claim into a Kind's Send.
func sendToClaim[In any](s *Service, call func(context.Context, mediafinanz.ClaimIdentifier, In) error) func(context.Context, *operation.Write[In, struct{}]) (operation.Verdict, error) {
	return func(ctx context.Context, w *operation.Write[In, struct{}]) (operation.Verdict, error) {
		id, err := s.identifierOf(ctx, w.Op)
		if err != nil {
			return operation.Undecided, err
		}
		return operation.Done, call(ctx, id, w.In)
	}
}

// submitForClaim records an agent's request about the claim in the input's field claimId.
func (s *Service) submitForClaim(ctx context.Context, request operation.Request, id value.ID, plan func(*event.Tx, *Claim) (operation.Plan, error)) (*operation.Operation, error) {
	if err := errors.Join(request.Caller.Require(auth.Agent), s.Configured()); err != nil {
		return nil, err
	}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		c, err := Named(tx, request.Caller, id, "claimId")
		if err != nil {
			return operation.Plan{}, err
		}
		return plan(tx, c)
	})
}

// planWrite plans one write, unless the check has failed or the claim was rejected.
func planWrite(c *Claim, check value.Check, step operation.Step) (operation.Plan, error) {
	if c.Status.Phase == Rejected {
		check.Fail(value.Conflict, "claimId", msgNeverHandedOver)
	}
	return planOf(c, step), check.Err()
}

// planOf returns the plan of one step. The step names the claim too, so that it can join another plan.
func planOf(c *Claim, step operation.Step) operation.Plan {
	step.SubjectID, step.Tags = c.ID, []string{cacheTag(c.ID)}
	return operation.Plan{PersonID: c.PersonID, SubjectID: c.ID, StaffOnly: step.StaffOnly, Steps: []operation.Step{step}}
}

func staffOnly(step operation.Step) operation.Step {
	step.StaffOnly = true
	return step
}
