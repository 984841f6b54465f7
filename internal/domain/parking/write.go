package parking

import (
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNotInEntervo = value.NewMessage("parking.notInEntervo",
		"entervo has not created this contract, or has deleted it.",
		"entervo hat diesen Vertrag nicht angelegt oder schon gelöscht.")
	msgCardInUse = value.NewMessage("parking.cardInUse",
		"Another consumer has this card number.", "Diese Kartennummer hat schon ein anderer Teilnehmer.")

	// errNotCreatedYet keeps a write queued while a batch is creating its contract.
	errNotCreatedYet = &connectors.Error{Vendor: entervo.Vendor, Class: connectors.NotSent, Err: errors.New("the contract is still being created")}
)

// target is the contract or consumer that a write goes to. The contract's number is looked up in each attempt, so that a
// write can wait for the contract to be created, and never reaches a number that has been reused.
type target struct {
	ContractID value.ID `json:"contractId"`
	Consumer   int      `json:"consumer,omitzero"`
}

func (t target) subject() value.ID {
	if t.Consumer == 0 {
		return t.ContractID
	}
	return consumerID(t.ContractID, t.Consumer)
}

func (t target) field() string {
	if t.Consumer == 0 {
		return "contractId"
	}
	return "consumerId"
}

// contract returns the target's contract, or nil if it has been unlinked.
func (t target) contract(r db.Reader) (*Contract, error) {
	record, err := contract.Named(r, auth.Gateway, value.Entervo, t.ContractID, "")
	if _, gone := errors.AsType[value.UserErrors](err); gone {
		return nil, nil
	}
	return &Contract{record}, err
}

// contractAt is target.contract with one read for all the callbacks of an attempt.
func (s *Service) contractAt(ctx context.Context, t target) (*Contract, error) {
	return operation.OncePerAttempt(ctx, "contract "+string(t.ContractID), func() (*Contract, error) { return t.contract(s.db.Read(ctx)) })
}

// locate returns entervo's key of a target.
func (s *Service) locate(ctx context.Context, t target) (entervo.ConsumerKey, error) {
	c, err := s.contractAt(ctx, t)
	switch {
	case err != nil:
		return entervo.ConsumerKey{}, &connectors.Error{Vendor: entervo.Vendor, Class: connectors.NotSent, Err: err}
	case c == nil || isGone(c.Record):
		return entervo.ConsumerKey{}, value.Refuse(value.Conflict, "", msgNotInEntervo)
	case c.Number == nil:
		return entervo.ConsumerKey{}, errNotCreatedYet
	default:
		return entervo.ConsumerKey{ContractID: c.key().number, ID: t.Consumer}, nil
	}
}

// targetedInput is the stored input of a write to a target.
type targetedInput[T any] struct {
	Target  target `json:"to"`
	Payload T      `json:"what"`
}

// emptyWrite is a write to a target that has no payload and no output.
type emptyWrite = operation.Write[targetedInput[struct{}], struct{}]

// prepareAt returns a Prepare function that first looks up entervo's key of the target.
func prepareAt[T, Out any](s *Service, prepare func(context.Context, entervo.ConsumerKey, *operation.Write[targetedInput[T], Out]) error) func(context.Context, *operation.Write[targetedInput[T], Out]) error {
	return func(ctx context.Context, w *operation.Write[targetedInput[T], Out]) error {
		at, err := s.locate(ctx, w.In.Target)
		if err != nil {
			return err
		}
		return toUserError(w.In.Target, prepare(ctx, at, w))
	}
}

// sendTo is prepareAt for a Send function.
func sendTo[T, Out any](s *Service, send func(context.Context, entervo.ConsumerKey, *operation.Write[targetedInput[T], Out]) (operation.Verdict, error)) func(context.Context, *operation.Write[targetedInput[T], Out]) (operation.Verdict, error) {
	return func(ctx context.Context, w *operation.Write[targetedInput[T], Out]) (operation.Verdict, error) {
		at, err := s.locate(ctx, w.In.Target)
		if err != nil {
			return operation.Undecided, err
		}
		verdict, err := send(ctx, at, w)
		return verdict, toUserError(w.In.Target, err)
	}
}

// lookUpAt is prepareAt for a LookUp function.
func lookUpAt[T, Out any](s *Service, lookUp func(context.Context, entervo.ConsumerKey, *operation.Write[targetedInput[T], Out]) (operation.Verdict, error)) func(context.Context, *operation.Write[targetedInput[T], Out]) (operation.Verdict, error) {
	return func(ctx context.Context, w *operation.Write[targetedInput[T], Out]) (verdict operation.Verdict, err error) {
		at, err := s.locate(ctx, w.In.Target)
		if err == nil {
			verdict, err = lookUp(ctx, at, w)
		}
		// If the target is gone now, nobody can tell whether the write arrived.
		if _, gone := errors.AsType[value.UserErrors](err); gone || errors.Is(err, connectors.ErrNotFound) {
			return operation.Undecided, nil
		}
		return verdict, err
	}
}

// applyTo returns an Apply function that gets the target's contract. It does nothing
// if the contract has been unlinked.
func applyTo[T, Out any](apply func(*event.Tx, *Contract, *operation.Write[targetedInput[T], Out]) error) func(*event.Tx, *operation.Write[targetedInput[T], Out]) error {
	return func(tx *event.Tx, w *operation.Write[targetedInput[T], Out]) error {
		c, err := w.In.Target.contract(tx)
		if c == nil || err != nil {
			return err
		}
		return apply(tx, c, w)
	}
}

// emitChanged is the Apply function of a write that stores nothing in the gateway.
func emitChanged[T, Out any](tx *event.Tx, w *operation.Write[targetedInput[T], Out]) error {
	c, err := w.In.Target.contract(tx)
	if c != nil && err == nil {
		contract.Changed(tx, c.Record)
	}
	return err
}

// toUserError turns entervo's refusal into a user error, on the input's field if the code shows which.
func toUserError(to target, err error) error {
	failure, ok := errors.AsType[*connectors.Error](err)
	if !ok || failure.Class != connectors.Refused {
		return err
	}
	refusal := value.RejectedBy(value.Entervo, failure.Code, failure.Message)
	switch {
	case errors.Is(err, connectors.ErrNotFound) && to.ContractID != "":
		refusal = value.Missing(to.field())
	case failure.Code == entervo.CodeTemplateNotFound:
		refusal = value.Missing("templateNumber")
	case errors.Is(err, entervo.ErrCardInUse):
		refusal = value.Refuse(value.Conflict, "cardNumber", msgCardInUse)
	}
	refusal[0].VendorCode = value.OrNil(failure.Code)
	return refusal
}

// stepOf returns a write to a target, in order with the others to that target.
func stepOf[T, Out any](k *operation.Kind[targetedInput[T], Out], to target, payload T) operation.Step {
	step := k.Step(targetedInput[T]{to, payload}, contractTag(to.ContractID))
	step.SubjectID = to.subject()
	return step
}

// consumerStepOf is stepOf for a write that changes nothing but a consumer.
func consumerStepOf[T, Out any](k *operation.Kind[targetedInput[T], Out], to target, payload T) operation.Step {
	step := stepOf(k, to, payload)
	step.Tags = []string{consumersTag(to.ContractID)}
	return step
}

// applyStanding stores the status and dates from entervo's answer. A write that staff
// settled has no answer, so the next read updates them.
func applyStanding(tx *event.Tx, c *Contract, standing contract.Standing) error {
	switch standing.Status {
	case "":
		contract.Changed(tx, c.Record)
		return nil
	case contract.Ended:
		c.LastSeen.Status = contract.Ended
		return contract.Save(tx, c.Record)
	default:
		return saveStanding(tx, c.Record, standing)
	}
}

// outputOf returns the output of an operation of either kind, or the zero value.
func outputOf[A, B, Out any](op *operation.Operation, a *operation.Kind[A, Out], b *operation.Kind[B, Out]) (Out, error) {
	if w, err := a.Decode(op); w != nil || err != nil {
		return value.OrZero(w).Out, err
	}
	w, err := b.Decode(op)
	return value.OrZero(w).Out, err
}

func verdictOf(found bool, err error) (operation.Verdict, error) {
	if found {
		return operation.Done, err
	}
	return operation.NotFound, err
}
