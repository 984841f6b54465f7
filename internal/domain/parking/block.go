package parking

import (
	"context"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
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
	return s.submit(ctx, requestOf(caller, "setParkingConsumerBlocked", in, key), selfService, atConsumer(in.ConsumerID), func(p planContext) (operation.Step, error) {
		return consumerStepOf(s.setBlocked, p.to, in.Blocked), nil
	})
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

func (s *Service) consumerBlocking() *operation.Kind[targetedInput[bool], priorState] {
	type write = operation.Write[targetedInput[bool], priorState]
	request := func(w *write) consumerRequest { return consumerRequest{to: w.In.Target, blocked: &w.In.Payload} }
	return &operation.Kind[targetedInput[bool], priorState]{
		Name:       "entervo.setConsumerBlocked",
		Vendor:     value.Entervo,
		Repeatable: true,
		Precondition: func(ctx context.Context, w *write) error {
			return w.Out.record(s.checkBeforeSending(ctx, w.Op, request(w)))
		},
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *write) (operation.Verdict, error) {
			if w.In.Payload && w.Out.Blocked { // Sending would replace a status that only staff can set.
				return operation.Done, nil
			}
			return operation.Done, s.sendConsumerChange(ctx, at, request(w), &w.Out)
		}),
		LookUp: lookUpAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *write) (operation.Verdict, error) {
			detail, err := s.client.GetConsumerDetail(ctx, at)
			return verdictOf(err == nil && detail.Status.Blocked() == w.In.Payload, err)
		}),
		Apply: applyTo(func(tx *event.Tx, c *Contract, w *write) error { return recordOrigin(tx, c, w.Op, request(w), w.Out) }),
	}
}
