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
		request.Before = s.refreshing(caller, contractOf(in.ConsumerID))
	}
	return s.submit(ctx, request, selfService, atConsumer(in.ConsumerID), func(p planning) (operation.Step, error) {
		change := in.checked(p.form)
		change.Surname = p.keptText("surname", in.Surname, entervo.MaxSurnameLength)
		change.checkWithin(p.Check, p.contract.LastSeen)
		p.That(change != consumerChange{} || p.Err() != nil, "", msgNoChange)
		return stepOf(s.updateConsumer, p.to, change), nil
	})
}

const neutralise = "neutraliseParkingConsumer"

// NeutraliseConsumer lets a card pass once, whether entervo has it inside or outside.
func (s *Service) NeutraliseConsumer(ctx context.Context, caller auth.Caller, in ConsumerRef, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, neutralise, in, key), agents, atConsumer(in.ConsumerID),
		fixed(s.updateConsumer, consumerChange{PresenceCheck: new(entervo.PresenceIgnoredOnce)}))
}

// MarkConsumer sets or clears the mark by which entervo's clean-up deletes a consumer.
func (s *Service) MarkConsumer(ctx context.Context, caller auth.Caller, in MarkConsumerInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "setParkingConsumerMarkedForDeletion", in, key), selfService, atConsumer(in.ConsumerID),
		fixed(s.updateConsumer, consumerChange{MarkedForDeletion: &in.Marked}))
}

// consumerWrite declares a write to a consumer that falls under the rule for customers.
func consumerWrite[T any](s *Service, name string, requestOf func(aimed[T]) consumerRequest) recipe[T, priorState] {
	return recipe[T, priorState]{
		name: name, repeatable: true,
		precondition: func(ctx context.Context, w *write[T, priorState]) error {
			present, err := s.checkBeforeSending(ctx, w.Op, requestOf(w.In))
			w.Out.note(present)
			return err
		},
		send: func(ctx context.Context, at entervo.ConsumerKey, w *write[T, priorState]) (operation.Verdict, error) {
			request := requestOf(w.In)
			input := request.wire()
			input.Status = statusOf(request.blocked)
			_, err := s.client.UpdateConsumer(ctx, at, input)
			w.Out.Uncertain = w.Out.Uncertain || err != nil && connectors.ClassOf(err) == connectors.Unknown
			return operation.Done, err
		},
		apply: func(tx *event.Tx, c *Contract, w *write[T, priorState]) error {
			return recordOrigin(tx, c, w.Op, requestOf(w.In), w.Out)
		},
	}
}

func (s *Service) consumerUpdate() recipe[consumerChange, priorState] {
	type updating = write[consumerChange, priorState]
	r := consumerWrite(s, "updateConsumer", func(in aimed[consumerChange]) consumerRequest {
		return consumerRequest{to: in.To, consumerChange: in.What}
	})
	r.prepare = func(ctx context.Context, at entervo.ConsumerKey, w *updating) error {
		if err := s.checkOffered(ctx, w.Op, w.In.What.Profile); err != nil {
			return err
		}
		return s.checkOtherDate(ctx, at, w.In.What)
	}
	send := r.send
	r.send = func(ctx context.Context, at entervo.ConsumerKey, w *updating) (operation.Verdict, error) {
		if w.Op.Kind == neutralise {
			// A card that is never checked passes anyway, and "once" would take that from it.
			present, err := s.client.GetConsumerDetail(ctx, at)
			if err != nil || present.PresenceCheck >= entervo.PresenceIgnored {
				return operation.Done, err
			}
		}
		return send(ctx, at, w)
	}
	return r
}

// checkOtherDate checks a single new date against the one that stays.
func (s *Service) checkOtherDate(ctx context.Context, at entervo.ConsumerKey, change consumerChange) error {
	if (change.ValidFrom == nil) == (change.ValidUntil == nil) {
		return nil
	}
	present, err := s.client.GetConsumerDetail(ctx, at)
	if err != nil {
		return err
	}
	check := value.NewCheck()
	checkNewValidity(check, change.ValidFrom, change.ValidUntil, dayOf(present.ValidFrom), dayOf(present.ValidUntil))
	return check.Err()
}
