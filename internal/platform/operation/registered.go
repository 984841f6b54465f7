package operation

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/stadttor/stadttor/internal/platform/event"
)

// kind is a Kind with its types hidden. Its methods leave the output in op.
type kind interface {
	declaration() Declaration
	precondition(context.Context, *Operation) error
	prepare(context.Context, *Operation) error
	send(context.Context, *Operation) (Verdict, error)
	follow(context.Context, *Operation) (Verdict, error)
	lookUp(context.Context, *Operation) (Verdict, error)
	adopt(*event.Tx, *Operation, string) (Verdict, error)
	apply(*event.Tx, *Operation) error
	abandon(*event.Tx, *Operation) error
	abandons() bool
}

// registered implements kind. If Kind had these methods, they would be compiled
// again, for every kind, in each package that can reach a service.
type registered[In, Out any] struct{ *Kind[In, Out] }

func (k registered[In, Out]) declaration() Declaration {
	return Declaration{k.Name, k.Vendor, k.VendorKey, k.Repeatable, k.NeverExpires, reflect.TypeFor[In](), reflect.TypeFor[Out]()}
}

func (k registered[In, Out]) precondition(ctx context.Context, op *Operation) error {
	return run(k, k.Precondition, ctx, op)
}

func (k registered[In, Out]) prepare(ctx context.Context, op *Operation) error {
	return run(k, k.Prepare, ctx, op)
}

func (k registered[In, Out]) send(ctx context.Context, op *Operation) (Verdict, error) {
	return k.callForVerdict(ctx, k.Send, op, Undecided)
}

func (k registered[In, Out]) follow(ctx context.Context, op *Operation) (Verdict, error) {
	return k.callForVerdict(ctx, k.Follow, op, Undecided)
}

func (k registered[In, Out]) lookUp(ctx context.Context, op *Operation) (Verdict, error) {
	return k.callForVerdict(ctx, k.LookUp, op, NotFound)
}

func (k registered[In, Out]) adopt(tx *event.Tx, op *Operation, key string) (Verdict, error) {
	if k.Adopt == nil {
		return Done, nil
	}
	return k.withWrite(op, func(w *Write[In, Out]) (Verdict, error) { return k.Adopt(tx, w, key) })
}

func (k registered[In, Out]) apply(tx *event.Tx, op *Operation) error { return run(k, k.Apply, tx, op) }

func (k registered[In, Out]) abandon(tx *event.Tx, op *Operation) error {
	return run(k, k.Abandon, tx, op)
}

func (k registered[In, Out]) abandons() bool { return k.Abandon != nil }

func (k registered[In, Out]) callForVerdict(ctx context.Context, question func(context.Context, *Write[In, Out]) (Verdict, error), op *Operation, otherwise Verdict) (Verdict, error) {
	if question == nil {
		return otherwise, nil
	}
	return k.withWrite(op, func(w *Write[In, Out]) (Verdict, error) { return question(ctx, w) })
}

func run[In, Out, Env any](k registered[In, Out], action func(Env, *Write[In, Out]) error, env Env, op *Operation) error {
	if action == nil {
		return nil
	}
	_, err := k.withWrite(op, func(w *Write[In, Out]) (Verdict, error) { return Done, action(env, w) })
	return err
}

// withWrite decodes the operation, calls use, and stores the output in op. A
// panic becomes an error, so that it stops no other write.
func (k registered[In, Out]) withWrite(op *Operation, use func(*Write[In, Out]) (Verdict, error)) (verdict Verdict, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			verdict, err = Undecided, fmt.Errorf("%s: panic: %v", k.Name, cause)
		}
	}()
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
