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

// textInput is the input of a write that sends a text.
type textInput struct {
	Text string `json:"text"`
}

type (
	textWrite   = operation.Write[textInput, struct{}]
	statusWrite = operation.Write[struct{}, struct{}]
)

// Close withdraws a claim.
func (s *Service) Close(ctx context.Context, caller auth.Caller, in CloseInput, key string) (*operation.Operation, error) {
	return s.changeStatus(ctx, operation.Request{Caller: caller, Mutation: "closeClaim", Key: key, Input: in}, in.ClaimID, s.withdraw)
}

// Observe moves a claim into long-term observation.
func (s *Service) Observe(ctx context.Context, caller auth.Caller, in ObserveInput, key string) (*operation.Operation, error) {
	return s.changeStatus(ctx, operation.Request{Caller: caller, Mutation: "observeClaim", Key: key, Input: in}, in.ClaimID, s.observe)
}

func (s *Service) changeStatus(ctx context.Context, request operation.Request, id value.ID, kind *operation.Kind[struct{}, struct{}]) (*operation.Operation, error) {
	return s.submitForClaim(ctx, request, id, func(_ *event.Tx, c *Claim) (operation.Plan, error) {
		return planWrite(c, value.NewCheck(), kind.Step(struct{}{}))
	})
}

// closeKind declares the write that withdraws a claim. It is repeated only if the status
// shows that the first attempt had no effect.
func (s *Service) closeKind() *operation.Kind[struct{}, struct{}] {
	return &operation.Kind[struct{}, struct{}]{
		Name:   "mediafinanz.closeClaim",
		Vendor: value.MediaFinanz,
		Send: sendToClaim(s, func(ctx context.Context, id mediafinanz.ClaimIdentifier, _ struct{}) error {
			return s.client.CloseClaim(ctx, id)
		}),
		LookUp:     s.lookUpByStatus(wasCancelled),
		Repeatable: true,
		Apply:      triggerStatusFeed,
	}
}

// observeKind declares the write that starts long-term observation. It is repeated like closeKind.
func (s *Service) observeKind() *operation.Kind[struct{}, struct{}] {
	return &operation.Kind[struct{}, struct{}]{
		Name:   "mediafinanz.enableLongTermObservation",
		Vendor: value.MediaFinanz,
		Send: sendToClaim(s, func(ctx context.Context, id mediafinanz.ClaimIdentifier, _ struct{}) error {
			return s.client.EnableLongTermObservation(ctx, id)
		}),
		LookUp:     s.lookUpByStatus(isObserved),
		Repeatable: true,
		Apply:      triggerStatusFeed,
	}
}

func triggerStatusFeed(tx *event.Tx, _ *statusWrite) error { return tx.Trigger(statusFeed) }

func (s *Service) lookUpByStatus(verdictOf func(Status) operation.Verdict) func(context.Context, *statusWrite) (operation.Verdict, error) {
	return func(ctx context.Context, w *statusWrite) (operation.Verdict, error) {
		id, err := s.identifierOf(ctx, w.Op)
		if err != nil {
			return operation.Undecided, err
		}
		status, err := s.client.GetClaimStatus(ctx, id)
		return verdictOf(StatusOf(status.Code, status.Text)), err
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
	return s.submitForClaim(ctx, request, in.ClaimID, func(_ *event.Tx, c *Claim) (operation.Plan, error) {
		check := value.NewCheck()
		check.OptionalText("annotation", &in.Annotation, maxLine)
		return planWrite(c, check, staffOnly(s.annotate.Step(textInput{in.Annotation})))
	})
}

func (s *Service) annotateKind() *operation.Kind[textInput, struct{}] {
	return &operation.Kind[textInput, struct{}]{
		Name:   "mediafinanz.updateAnnotation",
		Vendor: value.MediaFinanz,
		Send: sendToClaim(s, func(ctx context.Context, id mediafinanz.ClaimIdentifier, in textInput) error {
			return s.client.UpdateAnnotation(ctx, id, in.Text)
		}),
		Repeatable: true,
		Apply: func(tx *event.Tx, w *textWrite) error {
			c, err := claims.Get(tx, w.Op.SubjectID)
			if err != nil {
				return err
			}
			c.Annotation = value.OrNil(w.In.Text)
			emitUpdate(tx, c, true)
			return saveWithoutEvent(tx, c)
		},
	}
}
