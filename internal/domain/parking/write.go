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

// target is the contract, or the consumer of it, that a write goes to. The
// contract's number is looked up at each turn, so that a write can wait for the
// contract to be created, and never reaches a number that has changed hands.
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

// contract returns nil where the contract has been unlinked.
func (t target) contract(r db.Reader) (*Contract, error) {
	record, err := contract.Named(r, auth.Gateway, value.Entervo, t.ContractID, "")
	if _, gone := errors.AsType[value.UserErrors](err); gone {
		return nil, nil
	}
	return &Contract{record}, err
}

func (s *Service) locate(ctx context.Context, t target) (entervo.ConsumerKey, error) {
	c, err := t.contract(s.db.Read(ctx))
	switch {
	case err != nil:
		return entervo.ConsumerKey{}, err
	case c == nil || isGone(c.Record):
		return entervo.ConsumerKey{}, value.Refuse(value.Conflict, "", msgNotInEntervo)
	case c.Number == nil:
		return entervo.ConsumerKey{}, errNotCreatedYet
	default:
		return entervo.ConsumerKey{ContractID: c.key().number, ID: t.Consumer}, nil
	}
}

// aimed is the journal's input of a write to a target.
type aimed[T any] struct {
	To   target `json:"to"`
	What T      `json:"what"`
}

type (
	none              = struct{}
	kind[T, Out any]  = operation.Kind[aimed[T], Out]
	write[T, Out any] = operation.Write[aimed[T], Out]
	// call is one turn of a write, with entervo's key of its target.
	call[T, Out any] func(context.Context, entervo.ConsumerKey, *write[T, Out]) (operation.Verdict, error)
)

// recipe declares a kind of write to a target. The fields are operation.Kind's.
type recipe[T, Out any] struct {
	name                     string
	precondition             func(context.Context, *write[T, Out]) error
	prepare                  func(context.Context, entervo.ConsumerKey, *write[T, Out]) error
	send, lookUp             call[T, Out]
	repeatable, neverExpires bool
	vendorKey                string
	adopt                    func(*event.Tx, *write[T, Out], string) (operation.Verdict, error)
	// apply gets nil for a contract that has been unlinked. The default emits the contract's event.
	apply func(*event.Tx, *Contract, *write[T, Out]) error
}

func register[T, Out any](s *Service, r recipe[T, Out]) *kind[T, Out] {
	return operation.Register(s.engine, &kind[T, Out]{
		Name: "entervo." + r.name, Vendor: value.Entervo,
		Repeatable: r.repeatable, NeverExpires: r.neverExpires, VendorKey: r.vendorKey, Adopt: r.adopt, Precondition: r.precondition,
		Prepare: func(ctx context.Context, w *write[T, Out]) error {
			at, err := s.locate(ctx, w.In.To)
			if err != nil || r.prepare == nil {
				return err
			}
			return refusalAt(w.In.To, r.prepare(ctx, at, w))
		},
		Send: func(ctx context.Context, w *write[T, Out]) (operation.Verdict, error) {
			at, err := s.locate(ctx, w.In.To)
			if err != nil {
				return operation.Undecided, err
			}
			verdict, err := r.send(ctx, at, w)
			return verdict, refusalAt(w.In.To, err)
		},
		LookUp: func(ctx context.Context, w *write[T, Out]) (verdict operation.Verdict, err error) {
			at, err := s.locate(ctx, w.In.To)
			if verdict = operation.NotFound; err == nil && r.lookUp != nil {
				verdict, err = r.lookUp(ctx, at, w)
			}
			// That the target is gone now does not say what became of the write.
			if _, gone := errors.AsType[value.UserErrors](err); gone || errors.Is(err, connectors.ErrNotFound) {
				return operation.Undecided, nil
			}
			return verdict, err
		},
		Apply: func(tx *event.Tx, w *write[T, Out]) error {
			c, err := w.In.To.contract(tx)
			if err != nil {
				return err
			}
			if r.apply != nil {
				return r.apply(tx, c, w)
			}
			if c != nil {
				contract.Changed(tx, c.Record)
			}
			return nil
		},
	})
}

// refusalAt gives entervo's refusal the input's field, where its code tells which.
func refusalAt(to target, err error) error {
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
func stepOf[T, Out any](k *kind[T, Out], to target, what T) operation.Step {
	step := k.Step(aimed[T]{to, what}, tagOf(to.ContractID))
	step.SubjectID = to.subject()
	return step
}

// applyStanding stores the standing that entervo answered with. A write that a
// person settled has none, and leaves that to the next read.
func applyStanding(tx *event.Tx, c *Contract, standing contract.Standing) error {
	switch {
	case c == nil:
		return nil
	case standing.Status == "":
		contract.Changed(tx, c.Record)
		return nil
	case standing.Status == contract.Ended:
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
