package operation

import (
	"context"
	"sync"
)

type memoKey struct{}

func withMemo(ctx context.Context) context.Context {
	return context.WithValue(ctx, memoKey{}, new(sync.Map))
}

// OncePerAttempt lets a kind's Precondition, Prepare and Send share one read. The next
// attempt reads again, and so does any call outside an attempt. A failure is not kept.
func OncePerAttempt[T any](ctx context.Context, key string, read func() (T, error)) (T, error) {
	memo, inAttempt := ctx.Value(memoKey{}).(*sync.Map)
	if !inAttempt {
		return read()
	}
	stored, _ := memo.Load(key)
	if known, ok := stored.(T); ok {
		return known, nil
	}
	result, err := read()
	if err == nil {
		memo.Store(key, result)
	}
	return result, err
}
