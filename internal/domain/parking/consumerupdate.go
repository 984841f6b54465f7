package parking

import (
	"context"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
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
		// An earlier last day would take back flat fees for days that are over.
		if change.ValidUntil != nil && !caller.IsStaff() {
			p.NotPast("validUntil", *change.ValidUntil, p.today())
		}
		p.That(change != consumerChange{} || p.Err() != nil, "", msgNoChange)
		return stepOf(s.updateConsumer, p.to, change), nil
	})
}

// NeutraliseConsumer lets a card pass once, whether entervo has it inside or outside.
func (s *Service) NeutraliseConsumer(ctx context.Context, caller auth.Caller, in ConsumerRef, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "neutraliseParkingConsumer", in, key), agents, atConsumer(in.ConsumerID),
		fixed(s.updateConsumer, consumerChange{PresenceCheck: new(entervo.PresenceIgnoredOnce)}))
}

// MarkConsumer sets or clears the mark by which entervo's clean-up deletes a consumer.
func (s *Service) MarkConsumer(ctx context.Context, caller auth.Caller, in MarkConsumerInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "setParkingConsumerMarkedForDeletion", in, key), selfService, atConsumer(in.ConsumerID),
		fixed(s.updateConsumer, consumerChange{MarkedForDeletion: &in.Marked}))
}

func (s *Service) consumerUpdate() recipe[consumerChange, none] {
	return recipe[consumerChange, none]{
		name: "updateConsumer", repeatable: true,
		prepare: func(ctx context.Context, at entervo.ConsumerKey, w *write[consumerChange, none]) error {
			if err := s.checkOffered(ctx, w.Op, w.In.What.Profile); err != nil {
				return err
			}
			return s.checkOtherDate(ctx, at, w.In.What)
		},
		send: func(ctx context.Context, at entervo.ConsumerKey, w *write[consumerChange, none]) (operation.Verdict, error) {
			_, err := s.client.UpdateConsumer(ctx, at, w.In.What.wire())
			return operation.Done, err
		},
	}
}

// checkOtherDate checks a single new date against the one that stays.
func (s *Service) checkOtherDate(ctx context.Context, at entervo.ConsumerKey, change consumerChange) error {
	if (change.ValidFrom == nil) == (change.ValidUntil == nil) {
		return nil
	}
	present, err := s.client.GetConsumer(ctx, at)
	if err != nil {
		return err
	}
	check := value.NewCheck()
	checkNewValidity(check, change.ValidFrom, change.ValidUntil, dayOf(present.ValidFrom), dayOf(present.ValidUntil))
	return check.Err()
}
