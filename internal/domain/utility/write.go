package utility

import (
	"cmp"
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// answer is what Schleupen has said about a write.
type answer struct {
	schleupen.Reference
	Keys           keys             `json:"keys,omitzero"`
	ContractNumber string           `json:"contractNumber,omitzero"`
	MarketMessages []*MarketMessage `json:"marketMessages,omitzero"`
}

type (
	kind[In any]  = operation.Kind[In, answer]
	write[In any] = operation.Write[In, answer]
)

// register completes a kind with what all of Schleupen's share: send makes the
// call, and the reference that it returns says whether there is a status to follow.
func register[In any](s *Service, name string, send func(context.Context, In, keys) (schleupen.Reference, error), k kind[In]) *kind[In] {
	k.Name, k.Vendor = "schleupen."+name, value.Schleupen
	k.Send = func(ctx context.Context, w *write[In]) (operation.Verdict, error) {
		reference, err := send(ctx, w.In, w.Out.Keys)
		if failure, ok := errors.AsType[*connectors.Error](err); ok {
			failure.Message = value.MaskNumbers(failure.Message)
		}
		if err != nil {
			return operation.Undecided, err
		}
		if w.Out = (answer{Reference: reference, Keys: w.Out.Keys}); reference.StatusID != "" {
			return operation.Pending, nil
		}
		return operation.Done, nil
	}
	k.Follow = func(ctx context.Context, w *write[In]) (operation.Verdict, error) { return s.follow(ctx, w.Op, &w.Out) }
	return operation.Register(s.engine, &k)
}

// needsKey leaves a write to a person if it ends without the key of what it created.
func needsKey[In any](k *kind[In], hasKey func(answer) bool) *kind[In] {
	type ask = func(context.Context, *write[In]) (operation.Verdict, error)
	strict := func(plain ask) ask {
		return func(ctx context.Context, w *write[In]) (operation.Verdict, error) {
			verdict, err := plain(ctx, w)
			if verdict == operation.Done && !hasKey(w.Out) {
				return operation.Undecided, err
			}
			return verdict, err
		}
	}
	k.Send, k.Follow = strict(k.Send), strict(k.Follow)
	return k
}

// mutation is a request to one of this package's mutations.
type mutation struct {
	name, key string
	caller    auth.Caller
	// forStaff says that the mutation, or a field that was given, is not for customers.
	forStaff bool
}

// submit records a mutation, unless plan has complained to its check.
func submit[Input any](ctx context.Context, s *Service, m mutation, in Input, plan func(*event.Tx, value.Check) (operation.Plan, error)) (*operation.Operation, error) {
	if m.forStaff {
		if err := m.caller.Require(auth.Agent); err != nil {
			return nil, err
		}
	}
	if err := s.Configured(); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: m.caller, Mutation: m.name, Key: m.key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		check := value.NewCheck()
		planned, err := plan(tx, check)
		if err != nil {
			return planned, err
		}
		return planned, check.Err()
	})
}

func planOf(personID, subjectID value.ID, step operation.Step) operation.Plan {
	return operation.Plan{PersonID: personID, SubjectID: subjectID, StaffOnly: step.StaffOnly, Steps: one(step)}
}

// named returns the visible row that a field of a mutation's input names, or a user error.
func named[T any](r db.Reader, table *db.Table[T], id value.ID, visible db.Cond, field string) (*T, error) {
	row, err := table.Find(r, db.Eq("id", id), visible)
	if row == nil {
		return nil, cmp.Or[error](err, value.Missing(field))
	}
	return row, nil
}

func complainMissing(check value.Check, field string) {
	check.Fail(value.NotFound, field, value.Missing(field)[0].Key)
}

func dateOf(day *value.Date) schleupen.Date { return schleupen.Date(value.OrZero(day)) }

func byCustomer(op *operation.Operation) bool { return op.RequestedAs == auth.Customer }
