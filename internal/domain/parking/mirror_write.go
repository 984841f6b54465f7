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

// mirroredChange is a change to a holder whose effect depends on what a contract has in entervo.
type mirroredChange interface {
	// subject names what has changed and its new value, for a task. The topic is "" where no task can arise.
	subject() (topic, news string)
}

// mirrorResult is the output of a write that passes such a change on.
type mirrorResult struct {
	contractResult
	// Kept is somebody's choice that the change has not replaced.
	Kept string `json:"kept,omitzero"`
}

// A decision returns what a change comes to in a contract, which can be nothing, and what it leaves in place.
type decision[T any] func(ctx context.Context, holder value.ID, what T, present *entervo.ContractDetail) (change contractChange, kept string, err error)

func (s *Service) registerMirrors() {
	s.mirrorAddress = operation.Register(s.engine, mirroring(s, "entervo.mirrorAddress", decideAddress))
	s.mirrorAccount = operation.Register(s.engine, mirroring(s, "entervo.mirrorAccount", s.decideAccount))
	holder := mirroring(s, "entervo.mirrorHolder", decideHolder)
	holder.NeverExpires = true // Otherwise entervo could go on debiting under a revoked mandate.
	s.mirrorHolder = operation.Register(s.engine, holder)
}

func decideAddress(_ context.Context, _ value.ID, what addressChange, present *entervo.ContractDetail) (contractChange, string, error) {
	change, kept := what.within(present)
	return change, kept, nil
}

func (s *Service) decideAccount(ctx context.Context, holder value.ID, what accountChange, present *entervo.ContractDetail) (contractChange, string, error) {
	own, err := person.BankAccountsOf(s.db.Read(ctx), holder)
	change, kept := what.within(present, own)
	return change, kept, err
}

func decideHolder(_ context.Context, _ value.ID, what holderChange, present *entervo.ContractDetail) (contractChange, string, error) {
	change, kept := what.within(present)
	return change, kept, nil
}

func mirroring[T mirroredChange](s *Service, name string, decide decision[T]) *operation.Kind[targetedInput[T], mirrorResult] {
	type write = operation.Write[targetedInput[T], mirrorResult]
	return &operation.Kind[targetedInput[T], mirrorResult]{
		Name:       name,
		Vendor:     value.Entervo,
		Repeatable: true,
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *write) (operation.Verdict, error) {
			present, err := s.client.GetContractDetail(ctx, at.ContractID)
			if err != nil {
				return operation.Done, w.Out.endIfMissing(err)
			}
			var change contractChange
			if change, w.Out.Kept, err = decide(ctx, w.Op.PersonID, w.In.Payload, present); err != nil {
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
	topic, news := change.subject()
	manual := person.ManualChange{Vendor: value.Entervo, PersonID: c.PersonID, SubjectID: c.ID, Topic: topic}
	switch {
	case r.Kept != "":
		return manual.Open(tx, task.Because(msgKept, news, r.Kept)...)
	case r.Status != "": // Something was written.
		return manual.Close(tx)
	default:
		return nil
	}
}

// endIfMissing keeps a contract that entervo no longer has from failing a change to its holder.
func (r *contractResult) endIfMissing(err error) error {
	if errors.Is(err, connectors.ErrNotFound) {
		r.Status = contract.Ended
		return nil
	}
	return err
}
