package operation

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/stadttor/stadttor/internal/platform/event"
)

// kind is a Kind with its types hidden. Its functions leave the output in the operation.
// They are not methods of a generic type, which Go would compile twice more for every kind.
type kind struct {
	Declaration
	precondition, prepare func(context.Context, *Operation) error
	send, follow, lookUp  func(context.Context, *Operation) (Verdict, error)
	adopt                 func(*event.Tx, *Operation, string) (Verdict, error)
	apply, abandon        func(*event.Tx, *Operation) error
	abandons              bool
}

func hideTypes[In, Out any](k *Kind[In, Out]) *kind {
	return &kind{
		Declaration:  Declaration{k.Name, k.Vendor, k.VendorKey, k.Repeatable, k.NeverExpires, reflect.TypeFor[In](), reflect.TypeFor[Out]()},
		precondition: action(k, k.Precondition),
		prepare:      action(k, k.Prepare),
		send:         question(k, k.Send, Undecided),
		follow:       question(k, k.Follow, Undecided),
		lookUp:       question(k, k.LookUp, NotFound),
		apply:        action(k, k.Apply),
		abandon:      action(k, k.Abandon),
		abandons:     k.Abandon != nil,
		adopt: func(tx *event.Tx, op *Operation, key string) (Verdict, error) {
			if k.Adopt == nil {
				return Done, nil
			}
			return withWrite(k, op, func(w *Write[In, Out]) (Verdict, error) { return k.Adopt(tx, w, key) })
		},
	}
}

// question and action adapt a function that may be nil. Inlining would copy their closures for each field.
//
//go:noinline
func question[In, Out any](k *Kind[In, Out], ask func(context.Context, *Write[In, Out]) (Verdict, error), otherwise Verdict) func(context.Context, *Operation) (Verdict, error) {
	return func(ctx context.Context, op *Operation) (Verdict, error) {
		if ask == nil {
			return otherwise, nil
		}
		return withWrite(k, op, func(w *Write[In, Out]) (Verdict, error) { return ask(ctx, w) })
	}
}

//go:noinline
func action[In, Out, Env any](k *Kind[In, Out], act func(Env, *Write[In, Out]) error) func(Env, *Operation) error {
	return func(env Env, op *Operation) error {
		if act == nil {
			return nil
		}
		_, err := withWrite(k, op, func(w *Write[In, Out]) (Verdict, error) { return Done, act(env, w) })
		return err
	}
}

// withWrite decodes the operation, calls use, and stores the output in op. A
// panic becomes an error, so that it stops no other write.
func withWrite[In, Out any](k *Kind[In, Out], op *Operation, use func(*Write[In, Out]) (Verdict, error)) (verdict Verdict, err error) {
	defer recoverWrite(k.Name, &verdict, &err)
	w, err := k.Decode(op)
	if err != nil {
		return Undecided, err
	}
	verdict, err = use(w)
	output, encodeErr := json.Marshal(w.Out)
	if encodeErr != nil {
		return Undecided, encodeErr
	}
	op.output = output
	return verdict, err
}

func recoverWrite(name string, verdict *Verdict, err *error) {
	if cause := recover(); cause != nil {
		*verdict, *err = Undecided, fmt.Errorf("%s: panic: %v", name, cause)
	}
}
