package parking

import (
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgKept = value.NewMessage("parking.kept",
	"The customer now has \"{0}\". This contract has \"{1}\", which is not what they had before, so it was kept. Check whether the change applies to it.",
	"Beim Kunden gilt jetzt „{0}“. Dieser Vertrag hat „{1}“, also nicht die bisherige Angabe; das blieb unverändert. Bitte prüfen, ob die Änderung auch hier gilt.")

// mirroredChange is a change to a holder whose effect depends on the contract's current data in entervo.
type mirroredChange interface {
	// describe returns a task's topic and the new value. The topic is "" if the change never needs a task.
	describe() (topic, newValue string)
}

// mirrorResult is the output of a write that mirrors such a change.
type mirrorResult struct {
	contractResult
	// Kept is a value that was set for this contract on purpose, and that the change did not replace.
	Kept string `json:"kept,omitzero"`
}

// A decideFunc returns the change to make in a contract, which can be empty, and the value that it leaves in place.
type decideFunc[T any] func(ctx context.Context, holder value.ID, payload T, current *entervo.ContractDetail) (change contractChange, kept string, err error)

func (s *Service) registerMirrors() {
	s.mirrorAddress = operation.Register(s.engine, mirrorKind(s, "entervo.mirrorAddress", decideAddress))
	s.mirrorAccount = operation.Register(s.engine, mirrorKind(s, "entervo.mirrorAccount", s.decideAccount))
	holder := mirrorKind(s, "entervo.mirrorHolder", decideHolder)
	holder.NeverExpires = true // Otherwise entervo could go on debiting under a revoked mandate.
	s.mirrorHolder = operation.Register(s.engine, holder)
}

func decideAddress(_ context.Context, _ value.ID, payload addressChange, current *entervo.ContractDetail) (contractChange, string, error) {
	change, kept := payload.changeFor(current)
	return change, kept, nil
}

func (s *Service) decideAccount(ctx context.Context, holder value.ID, payload accountChange, current *entervo.ContractDetail) (contractChange, string, error) {
	own, err := person.BankAccountsOf(s.db.Read(ctx), holder)
	change, kept := payload.changeFor(current, own)
	return change, kept, err
}

func decideHolder(_ context.Context, _ value.ID, payload holderChange, current *entervo.ContractDetail) (contractChange, string, error) {
	change, kept := payload.changeFor(current)
	return change, kept, nil
}

func mirrorKind[T mirroredChange](s *Service, name string, decide decideFunc[T]) *operation.Kind[targetedInput[T], mirrorResult] {
	type write = operation.Write[targetedInput[T], mirrorResult]
	return &operation.Kind[targetedInput[T], mirrorResult]{
		Name:       name,
		Vendor:     value.Entervo,
		Repeatable: true,
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *write) (operation.Verdict, error) {
			current, err := s.client.GetContractDetail(ctx, at.ContractID)
			if err != nil {
				return operation.Done, w.Out.endIfMissing(err)
			}
			var change contractChange
			if change, w.Out.Kept, err = decide(ctx, w.Op.PersonID, w.In.Payload, current); err != nil {
				return operation.Undecided, &connectors.Error{Vendor: entervo.Vendor, Class: connectors.NotSent, Err: err}
			}
			if change != (contractChange{}) {
				err = s.changeContract(ctx, w.In.Target.ContractID, at.ContractID, change, &w.Out.contractResult)
			}
			return operation.Done, w.Out.endIfMissing(err)
		}),
		Apply: applyTo(func(tx *event.Tx, c *Contract, w *write) error {
			if err := w.Out.apply(tx, c); err != nil {
				return err
			}
			return w.Out.reportKept(tx, c, w.In.Payload)
		}),
	}
}

// reportKept lets staff decide whether a change also applies to a contract with another recipient.
func (r mirrorResult) reportKept(tx *event.Tx, c *Contract, change mirroredChange) error {
	topic, newValue := change.describe()
	manual := person.ManualChange{Vendor: value.Entervo, PersonID: c.PersonID, SubjectID: c.ID, Topic: topic}
	switch {
	case r.Kept != "":
		return manual.Open(tx, task.Because(msgKept, newValue, r.Kept)...)
	case r.Status != "": // Something was written.
		return manual.Close(tx)
	default:
		return nil
	}
}

// endIfMissing marks a contract that entervo no longer has as ended, so that it does not fail a change to its holder.
func (r *contractResult) endIfMissing(err error) error {
	if errors.Is(err, connectors.ErrNotFound) {
		r.Status = contract.Ended
		return nil
	}
	return err
}
