package connectors

import "context"

// Observer is called before each vendor call. It may return a function,
// which is called with the result: nil or an *Error.
type Observer func(ctx context.Context, vendor, op string) (done func(error))

type observersKey struct{}

// WithObserver adds an observer of all calls that are made under the context.
func WithObserver(ctx context.Context, o Observer) context.Context {
	earlier, _ := ctx.Value(observersKey{}).([]Observer)
	return context.WithValue(ctx, observersKey{}, append([]Observer{o}, earlier...))
}

func observe(ctx context.Context, vendor, op string) (done func(error)) {
	observers, _ := ctx.Value(observersKey{}).([]Observer)
	var callbacks []func(error)
	for _, o := range observers {
		if done := o(ctx, vendor, op); done != nil {
			callbacks = append(callbacks, done)
		}
	}
	return func(err error) {
		for _, done := range callbacks {
			done(err)
		}
	}
}
