package parking

import (
	"context"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// UpdateConsumerInput changes the fields that it gives.
type UpdateConsumerInput struct {
	ConsumerID value.ID
	Surname    graphql.Omittable[*string] `json:",omitzero"`
	ConsumerFields
}

// MarkConsumerInput marks a consumer for deletion, or takes the mark off.
type MarkConsumerInput struct {
	ConsumerID value.ID
	Marked     bool
}

// UpdateConsumer changes a consumer in entervo.
func (s *Service) UpdateConsumer(ctx context.Context, caller auth.Caller, in UpdateConsumerInput, key string) (*operation.Operation, error) {
	request := requestOf(caller, "updateParkingConsumer", in, key)
	if in.ValidFrom.IsSet() || in.ValidUntil.IsSet() {
		request.Before = s.refreshDates(caller, contractOf(in.ConsumerID))
	}
	return s.submit(ctx, request, selfService, atConsumer(in.ConsumerID), func(p planContext) (operation.Step, error) {
		change := in.checked(p.inputForm)
		change.Surname = p.requiredText("surname", in.Surname, entervo.MaxSurnameLength)
		change.checkWithin(p.Check, p.contract.LastSeen)
		p.That(change != consumerChange{} || p.Err() != nil, "", msgNoChange)
		return consumerStepOf(s.updateConsumer, p.to, change), nil
	})
}

const neutralise = "neutraliseParkingConsumer"

// NeutraliseConsumer lets a card pass once, whether entervo counts it as inside or outside.
func (s *Service) NeutraliseConsumer(ctx context.Context, caller auth.Caller, in ConsumerRef, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, neutralise, in, key), agents, atConsumer(in.ConsumerID),
		fixedStep(s.updateConsumer, consumerChange{PresenceCheck: new(entervo.PresenceIgnoredOnce)}))
}

// MarkConsumer sets or clears the mark by which entervo's clean-up deletes a consumer.
func (s *Service) MarkConsumer(ctx context.Context, caller auth.Caller, in MarkConsumerInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "setParkingConsumerMarkedForDeletion", in, key), selfService, atConsumer(in.ConsumerID),
		fixedStep(s.updateConsumer, consumerChange{MarkedForDeletion: &in.Marked}))
}

func (s *Service) consumerUpdate() *operation.Kind[targetedInput[consumerChange], priorState] {
	type write = operation.Write[targetedInput[consumerChange], priorState]
	request := func(w *write) consumerRequest { return consumerRequest{to: w.In.Target, consumerChange: w.In.Payload} }
	return &operation.Kind[targetedInput[consumerChange], priorState]{
		Name:       "entervo.updateConsumer",
		Vendor:     value.Entervo,
		Repeatable: true,
		Precondition: func(ctx context.Context, w *write) error {
			return w.Out.record(s.checkBeforeSending(ctx, w.Op, request(w)))
		},
		Prepare: prepareAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *write) error {
			if err := s.checkOffered(ctx, w.Op, w.In.Payload.Profile); err != nil {
				return err
			}
			return s.checkOtherDate(ctx, at, w.In.Payload)
		}),
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *write) (operation.Verdict, error) {
			if w.Op.Kind == neutralise {
				// A card with a permanent exemption passes anyway, and "once" would end the exemption.
				current, err := s.client.GetConsumerDetail(ctx, at)
				if err != nil || current.PresenceCheck >= entervo.PresenceIgnored {
					return operation.Done, err
				}
			}
			return operation.Done, s.sendConsumerChange(ctx, at, request(w), &w.Out)
		}),
		Apply: applyTo(func(tx *event.Tx, c *Contract, w *write) error { return recordOrigin(tx, c, w.Op, request(w), w.Out) }),
	}
}

func (s *Service) sendConsumerChange(ctx context.Context, at entervo.ConsumerKey, request consumerRequest, prior *priorState) error {
	input := request.wire()
	input.Status = statusOf(request.blocked)
	_, err := s.client.UpdateConsumer(ctx, at, input)
	prior.Uncertain = prior.Uncertain || err != nil && connectors.ClassOf(err) == connectors.Unknown
	return err
}

// checkOtherDate checks a change to only one of the two dates against the other date in entervo.
func (s *Service) checkOtherDate(ctx context.Context, at entervo.ConsumerKey, change consumerChange) error {
	if (change.ValidFrom == nil) == (change.ValidUntil == nil) {
		return nil
	}
	current, err := s.client.GetConsumerDetail(ctx, at)
	if err != nil {
		return err
	}
	check := value.NewCheck()
	checkNewValidity(check, change.ValidFrom, change.ValidUntil, dayOf(current.ValidFrom), dayOf(current.ValidUntil))
	return check.Err()
}
