package claim

import (
	"context"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgNeverHandedOver = value.NewMessage("claim.neverHandedOver",
	"This claim never went into collection.", "Diese Forderung ist nie ins Inkasso gegangen.")

// nothing is the input or output of a write that has none.
type nothing struct{}

// target is the claim that a write goes to.
type target struct {
	claimID value.ID
	at      mediafinanz.ClaimIdentifier
}

// action is a kind of write to a claim. It waits in the claim's lane behind the
// submission, and learns only on its turn how mediaFinanz knows the claim.
type action[In any] struct {
	function string
	send     func(context.Context, target, In) error
	// lookUp is nil where mediaFinanz cannot be asked.
	lookUp     func(context.Context, target, In) (operation.Verdict, error)
	repeatable bool
	apply      func(*event.Tx, *Claim, In) error
}

func register[In any](s *Service, a action[In]) *operation.Kind[In, nothing] {
	type write = operation.Write[In, nothing]
	locate := func(ctx context.Context, w *write) (target, error) {
		c, err := claims.Get(s.db.Read(ctx), w.Op.SubjectID)
		if err != nil {
			return target{}, err
		}
		at, known := c.identifier()
		if !known {
			return target{}, value.Refuse(value.Conflict, "claimId", msgNeverHandedOver)
		}
		return target{c.ID, at}, nil
	}
	kind := &operation.Kind[In, nothing]{
		Name:       "mediafinanz." + a.function,
		Vendor:     value.MediaFinanz,
		Repeatable: a.repeatable,
		Send: func(ctx context.Context, w *write) (operation.Verdict, error) {
			to, err := locate(ctx, w)
			if err != nil {
				return operation.Undecided, err
			}
			return operation.Done, a.send(ctx, to, w.In)
		},
		Apply: func(tx *event.Tx, w *write) error {
			c, err := claims.Get(tx, w.Op.SubjectID)
			if err != nil {
				return err
			}
			return a.apply(tx, c, w.In)
		},
	}
	if a.lookUp != nil {
		kind.LookUp = func(ctx context.Context, w *write) (operation.Verdict, error) {
			to, err := locate(ctx, w)
			if err != nil {
				return operation.Undecided, err
			}
			return a.lookUp(ctx, to, w.In)
		}
	}
	return operation.Register(s.engine, kind)
}

// change records an agent's request about the claim in the input's field claimId.
func (s *Service) change(ctx context.Context, request operation.Request, id value.ID, plan func(*event.Tx, *Claim) (operation.Plan, error)) (*operation.Operation, error) {
	return s.mutate(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		c, err := Named(tx, request.Caller, id, "claimId")
		if err != nil {
			return operation.Plan{}, err
		}
		return plan(tx, c)
	})
}

// planAction plans one action, unless the check has complaints or the claim was rejected.
func planAction(c *Claim, check value.Check, step operation.Step) (operation.Plan, error) {
	if c.Status.Phase == Rejected {
		check.Fail(value.Conflict, "claimId", msgNeverHandedOver)
	}
	return planOf(c, step), check.Err()
}

// planOf names the claim in the step too, so that the step can join another plan.
func planOf(c *Claim, step operation.Step) operation.Plan {
	step.SubjectID, step.Tags = c.ID, []string{tag(c.ID)}
	return operation.Plan{PersonID: c.PersonID, SubjectID: c.ID, StaffOnly: step.StaffOnly, Steps: []operation.Step{step}}
}

func staffOnly(step operation.Step) operation.Step {
	step.StaffOnly = true
	return step
}
