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

func (s *Service) blocking() recipe[bool, priorState] {
	r := consumerWrite(s, "setConsumerBlocked", func(in aimed[bool]) consumerRequest { return consumerRequest{to: in.To, blocked: &in.What} })
	send := r.send
	r.send = func(ctx context.Context, at entervo.ConsumerKey, w *write[bool, priorState]) (operation.Verdict, error) {
		if w.In.What && w.Out.Blocked { // The status may be one that only staff set.
			return operation.Done, nil
		}
		return send(ctx, at, w)
	}
	r.lookUp = func(ctx context.Context, at entervo.ConsumerKey, w *write[bool, priorState]) (operation.Verdict, error) {
		detail, err := s.client.GetConsumerDetail(ctx, at)
		return verdictOf(err == nil && detail.Status.Blocked() == w.In.What, err)
	}
	return r
}
