package parking

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgEndsTooSoon = value.NewMessage("parking.endsTooSoon",
	"entervo needs a last day after the first, which is {0}.",
	"entervo braucht einen letzten Tag nach dem ersten, dem {0}.")

// EndStep returns the write that ends a parking contract and its consumers on
// lastDay. It waits for entervo however long that takes, and never moves an end
// to a later day. The error is value.UserErrors where it cannot be carried out.
func (s *Service) EndStep(tx *event.Tx, record *contract.Record, lastDay value.Date) (operation.Step, error) {
	if err := s.Configured(); err != nil {
		return operation.Step{}, err
	}
	record, err := contract.Get(tx, record.ID)
	if err != nil {
		return operation.Step{}, err
	}
	if record.Vendor != value.Entervo || isGone(record) {
		return operation.Step{}, value.Refuse(value.Conflict, "", msgNotInEntervo)
	}
	if err := checkEndsAfter(record.LastSeen.ValidFrom, lastDay); err != nil {
		return operation.Step{}, err
	}
	return stepOf(s.end, target{ContractID: record.ID}, lastDay), nil
}

func checkEndsAfter(firstDay *value.Date, lastDay value.Date) error {
	if firstDay != nil && !lastDay.After(*firstDay) {
		return value.Refuse(value.Conflict, "", msgEndsTooSoon, firstDay.String())
	}
	return nil
}

func (s *Service) contractEnding() *operation.Kind[targetedInput[value.Date], contract.Standing] {
	type ending = operation.Write[targetedInput[value.Date], contract.Standing]
	return &operation.Kind[targetedInput[value.Date], contract.Standing]{
		Name:         "entervo.endContract",
		Vendor:       value.Entervo,
		Repeatable:   true,
		NeverExpires: true,
		Prepare: prepareAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *ending) error {
			detail, err := s.client.GetContractDetail(ctx, at.ContractID)
			if err != nil {
				return err
			}
			w.Out = standingIn(detail)
			if until := w.Out.ValidUntil; until == nil || until.After(w.In.Payload) {
				w.Out.ValidUntil = &w.In.Payload
			}
			if err := checkEndsAfter(w.Out.ValidFrom, *w.Out.ValidUntil); err != nil {
				return err
			}
			return s.endConsumers(ctx, at.ContractID, *w.Out.ValidUntil)
		}),
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *ending) (operation.Verdict, error) {
			_, err := s.client.UpdateContract(ctx, at.ContractID, entervo.ContractInput{ValidUntil: wireDay(w.Out.ValidUntil)})
			return operation.Done, err
		}),
		Apply: applyTo(func(tx *event.Tx, c *Contract, w *ending) error {
			if err := terminations.Put(tx.Tx, &termination{c.ID, *cmp.Or(w.Out.ValidUntil, &w.In.Payload)}); err != nil {
				return err
			}
			return applyStanding(tx, c, w.Out)
		}),
	}
}

// endConsumers shortens a contract's consumers to its new last day. One that starts too late
// to be given that day is blocked instead.
func (s *Service) endConsumers(ctx context.Context, number int, lastDay value.Date) error {
	consumers, err := s.client.ListContractConsumerDetails(ctx, number, entervo.ConsumerFilter{})
	for _, consumer := range consumers {
		change := entervo.ConsumerInput{ValidUntil: entervo.Date(lastDay)}
		if until := dayOf(consumer.ValidUntil); until != nil && !until.After(lastDay) {
			continue
		}
		if checkEndsAfter(dayOf(consumer.ValidFrom), lastDay) != nil {
			change = entervo.ConsumerInput{Status: new(entervo.StatusBlocked)}
		}
		if _, err := ignoreNotFound(s.client.UpdateConsumer(ctx, consumer.Key(), change)); err != nil {
			return err
		}
	}
	return err
}
