package claim

import (
	"context"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// CloseInput names a claim to withdraw.
type CloseInput struct{ ClaimID value.ID }

// ObserveInput names a claim to move into long-term observation.
type ObserveInput struct{ ClaimID value.ID }

// AnnotateInput is a claim's new annotation. An empty one clears it.
type AnnotateInput struct {
	ClaimID    value.ID
	Annotation string
}

// words is the input of a write that sends a text.
type words struct {
	Text string `json:"text"`
}

// Close withdraws a claim.
func (s *Service) Close(ctx context.Context, caller auth.Caller, in CloseInput, key string) (*operation.Operation, error) {
	return s.move(ctx, operation.Request{Caller: caller, Mutation: "closeClaim", Key: key, Input: in}, in.ClaimID, s.withdraw)
}

// Observe moves a claim into long-term observation.
func (s *Service) Observe(ctx context.Context, caller auth.Caller, in ObserveInput, key string) (*operation.Operation, error) {
	return s.move(ctx, operation.Request{Caller: caller, Mutation: "observeClaim", Key: key, Input: in}, in.ClaimID, s.observe)
}

func (s *Service) move(ctx context.Context, request operation.Request, id value.ID, kind *operation.Kind[nothing, nothing]) (*operation.Operation, error) {
	return s.change(ctx, request, id, func(_ *event.Tx, c *Claim) (operation.Plan, error) {
		return planAction(c, value.NewCheck(), kind.Step(nothing{}))
	})
}

// moveAction is a write whose effect is a status. It is repeated only where the
// status shows that it had none, and a claim cannot make the same move twice.
func (s *Service) moveAction(function string, send func(context.Context, mediafinanz.ClaimIdentifier) error, judge func(Status) operation.Verdict) action[nothing] {
	return action[nothing]{
		function:   function,
		repeatable: true,
		send:       func(ctx context.Context, to target, _ nothing) error { return send(ctx, to.at) },
		lookUp: func(ctx context.Context, to target, _ nothing) (operation.Verdict, error) {
			status, err := s.client.GetClaimStatus(ctx, to.at)
			return judge(StatusOf(status.Code, status.Text)), err
		},
		apply: func(tx *event.Tx, _ *Claim, _ nothing) error { return tx.Trigger(statusFeed) },
	}
}

func wasCancelled(status Status) operation.Verdict {
	switch {
	case status.has(mediafinanz.StatusCancelled):
		return operation.Done
	case status.Phase.Open() && status.Phase != Unknown:
		return operation.NotFound
	default:
		return operation.Undecided
	}
}

func isObserved(status Status) operation.Verdict {
	switch status.Phase {
	case Observation:
		return operation.Done
	case Unknown:
		return operation.Undecided
	default:
		return operation.NotFound
	}
}

// Annotate replaces a claim's annotation.
func (s *Service) Annotate(ctx context.Context, caller auth.Caller, in AnnotateInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "annotateClaim", Key: key, Input: in}
	return s.change(ctx, request, in.ClaimID, func(_ *event.Tx, c *Claim) (operation.Plan, error) {
		check := value.NewCheck()
		check.OptionalText("annotation", &in.Annotation, maxLine)
		return planAction(c, check, staffOnly(s.annotate.Step(words{in.Annotation})))
	})
}

func (s *Service) annotateAction() action[words] {
	return action[words]{
		function:   "updateAnnotation",
		repeatable: true,
		send: func(ctx context.Context, to target, w words) error {
			return s.client.UpdateAnnotation(ctx, to.at, w.Text)
		},
		apply: func(tx *event.Tx, c *Claim, w words) error {
			c.Annotation = value.OrNil(w.Text)
			announce(tx, c, true)
			return saveQuietly(tx, c)
		},
	}
}
