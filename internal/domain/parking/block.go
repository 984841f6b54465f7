package parking

import (
	"context"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// SetBlockedInput blocks or unblocks a consumer.
type SetBlockedInput struct {
	ConsumerID value.ID
	Blocked    bool
}

// SetBlocked blocks or unblocks a consumer in entervo.
func (s *Service) SetBlocked(ctx context.Context, caller auth.Caller, in SetBlockedInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "setParkingConsumerBlocked", in, key), selfService, atConsumer(in.ConsumerID), fixed(s.setBlocked, in.Blocked))
}

func statusOf(blocked *bool) *entervo.Status {
	switch {
	case blocked == nil:
		return nil
	case *blocked:
		return new(entervo.StatusBlocked)
	default:
		return new(entervo.StatusActive)
	}
}

func (s *Service) blocking() recipe[bool, none] {
	return recipe[bool, none]{
		name: "setConsumerBlocked", repeatable: true,
		send: func(ctx context.Context, at entervo.ConsumerKey, w *write[bool, none]) (operation.Verdict, error) {
			_, err := s.client.UpdateConsumer(ctx, at, entervo.ConsumerInput{Status: statusOf(&w.In.What)})
			return operation.Done, err
		},
		lookUp: func(ctx context.Context, at entervo.ConsumerKey, w *write[bool, none]) (operation.Verdict, error) {
			detail, err := s.client.GetConsumerDetail(ctx, at)
			return verdictOf(err == nil && detail.Status.Blocked() == w.In.What, err)
		},
	}
}
