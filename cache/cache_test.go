package cache_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stadttor/stadttor/cache"
)

var errDown = errors.New("down")

// counter is a source whose value is the number of its fetch.
type counter struct {
	cache.Source[string, int64]
	fetches atomic.Int64
	ahead   atomic.Int64
	// during runs inside each fetch, and can fail it.
	during func(fetch int64) error
}

func newCounter() *counter {
	c := &counter{during: func(int64) error { return nil }}
	c.Source = cache.Source[string, int64]{
		Cache: cache.New(cache.Options{
			Now:        func() time.Time { return time.Unix(0, c.ahead.Load()) },
			SourceDown: func(err error) bool { return errors.Is(err, errDown) },
		}),
		Name: "counter", TTL: time.Minute,
		Tags: func(key string) []string { return []string{key} },
		Fetch: func(ctx context.Context, _ string) (int64, error) {
			fetch := c.fetches.Add(1)
			return fetch, errors.Join(c.during(fetch), ctx.Err())
		},
	}
	return c
}

func (c *counter) change(position int64, key string) {
	c.Cache.Invalidate(position, []string{key})
	c.Cache.Advance(position)
}

func (c *counter) expect(t *testing.T, key string, value int64, stale bool) {
	t.Helper()
	if item, err := c.Get(t.Context(), key); err != nil || item.Value != value || item.Stale != stale {
		t.Errorf("%s is %+v, %v; want %d, stale: %t", key, item, err, value, stale)
	}
}

// holdFirstFetch starts a read, and returns when its fetch is under way.
func (c *counter) holdFirstFetch(ctx context.Context, key string) (release func()) {
	began, released := make(chan struct{}), make(chan struct{})
	c.during = func(fetch int64) error {
		if fetch == 1 {
			close(began)
			<-released
		}
		return nil
	}
	go c.GetMany(ctx, []string{key})
	<-began
	return func() { close(released) }
}

func TestAChangeInvalidatesItsOwnEntriesOnly(t *testing.T) {
	t.Parallel()
	c := newCounter()
	c.expect(t, "a", 1, false)
	c.expect(t, "b", 2, false)
	c.change(1, "a")
	c.expect(t, "a", 3, false)
	c.expect(t, "b", 2, false)
}

func TestAKeyAskedForTwiceIsFetchedOnceThoughItHasJustChanged(t *testing.T) {
	t.Parallel()
	c := newCounter()
	c.Cache.Invalidate(1, []string{"a"}) // The log's position has not moved up yet.
	if result := c.GetMany(t.Context(), []string{"a", "a"})["a"]; result.Err != nil || c.fetches.Load() != 1 {
		t.Errorf("got %+v in %d fetches", result, c.fetches.Load())
	}
}

func TestASharedFetchOutlivesItsFirstCaller(t *testing.T) {
	t.Parallel()
	c := newCounter()
	first, hangUp := context.WithCancel(t.Context())
	release := c.holdFirstFetch(first, "a")
	hangUp()
	release()
	c.expect(t, "a", 1, false)
}

func TestAFetchFromBeforeAChangeIsNotJoined(t *testing.T) {
	t.Parallel()
	c := newCounter()
	defer c.holdFirstFetch(t.Context(), "a")()
	c.change(1, "a")
	c.expect(t, "a", 2, false)
}

func TestAnOutageServesAnExpiredEntryButNoInvalidatedOrAncientOne(t *testing.T) {
	t.Parallel()
	c := newCounter()
	c.expect(t, "invalidated", 1, false)
	c.expect(t, "expired", 2, false)
	c.during = func(int64) error { return errDown }
	expectNone := func(key string) {
		if item, err := c.Get(t.Context(), key); !errors.Is(err, errDown) {
			t.Errorf("%s is %+v, %v", key, item, err)
		}
	}

	c.ahead.Add(int64(time.Hour))
	c.change(1, "invalidated")
	c.expect(t, "expired", 2, true)
	expectNone("invalidated")
	c.ahead.Add(int64(24 * time.Hour))
	expectNone("expired")
}

func TestAPanicInAFetchIsThatReadsError(t *testing.T) {
	t.Parallel()
	c := newCounter()
	c.during = func(int64) error { panic("unexpected answer") }
	if _, err := c.Get(t.Context(), "a"); err == nil {
		t.Fatal("no error")
	}
	c.during = func(int64) error { return nil }
	c.expect(t, "a", 2, false)
}
