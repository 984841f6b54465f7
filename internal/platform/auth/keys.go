package auth

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"
)

const (
	// FetchPause is the least time between two fetches of an issuer's keys,
	// whatever tokens arrive. A token with an unknown key waits for its end.
	FetchPause = 5 * time.Second
	// KeyLifetime is the age at which an issuer's keys are fetched again, so that
	// one that it has withdrawn stops counting.
	KeyLifetime = 5 * time.Minute
)

// keyStore holds an issuer's keys. It replaces oidc.RemoteKeySet, which calls the
// provider for every token that it cannot verify, and never drops a withdrawn key.
type keyStore struct {
	issuer string
	now    func() time.Time
	logger *slog.Logger

	open     context.Context
	stop     context.CancelFunc
	fetchers sync.WaitGroup

	mu sync.Mutex
	// keys is nil until a fetch succeeds, and is kept when a later one fails.
	keys                 *keySet
	failure              error
	staleAt, pausedUntil time.Time
	// fetching is closed when the next fetch ends, and nil if there is none.
	fetching chan struct{}
	// begun and ended count the fetches.
	begun, ended int
}

func newKeyStore(issuer string, now func() time.Time, logger *slog.Logger) *keyStore {
	s := &keyStore{issuer: issuer, now: now, logger: logger}
	s.open, s.stop = context.WithCancel(context.Background())
	return s
}

// isCurrent reports whether a token that these keys verified is still valid. It never
// waits: old keys are refreshed in the background, and stay valid for one more
// lifetime, or while the issuer is down.
func (s *keyStore) isCurrent(keys *keySet) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	overdue := s.now().Sub(s.staleAt)
	if overdue >= 0 {
		s.startFetch()
	}
	return keys == s.keys && (overdue < KeyLifetime || s.failure != nil)
}

// get returns the keys, and waits for them if there are none yet.
func (s *keyStore) get(ctx context.Context) (*keySet, error) { return s.getWith(ctx, "") }

// getWith returns the keys, and fetches them again if keyID is not among them. If
// the issuer cannot be reached it returns ErrIssuerDown, since the token may be valid.
func (s *keyStore) getWith(ctx context.Context, keyID string) (*keySet, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// A fetch that began before the token came may have missed a key that is just published.
	for begun := s.begun; s.ended <= begun; {
		fetching := s.requiredFetch(keyID)
		if fetching == nil {
			break
		}
		s.mu.Unlock()
		select {
		case <-fetching:
		case <-ctx.Done():
		}
		s.mu.Lock()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	if s.keys == nil || s.failure != nil && !s.keys.has(keyID) {
		return nil, ErrIssuerDown
	}
	return s.keys, nil
}

// requiredFetch returns the fetch to wait for before a key is trusted or refused, or nil.
// An old key may have been withdrawn long ago, if the gateway was idle, so it is
// trusted at once only while the issuer is known to be down. Its caller holds mu.
func (s *keyStore) requiredFetch(keyID string) <-chan struct{} {
	known := s.keys != nil && s.keys.has(keyID)
	if known && s.now().Before(s.staleAt) {
		return nil
	}
	s.startFetch()
	if known && s.failure != nil {
		return nil
	}
	return s.fetching
}

// startFetch starts a fetch, at the end of the pause if there is one. During the pause
// after a failure it does nothing, so that nobody waits in vain. Its caller holds mu.
func (s *keyStore) startFetch() {
	pause := s.pausedUntil.Sub(s.now())
	if s.fetching != nil || pause > 0 && s.failure != nil || s.open.Err() != nil {
		return
	}
	s.fetching = make(chan struct{})
	s.fetchers.Go(func() {
		select {
		case <-time.After(min(pause, FetchPause)):
		case <-s.open.Done():
		}
		s.mu.Lock()
		s.begun++
		s.mu.Unlock()
		s.fetch()
	})
}

func (s *keyStore) fetch() {
	keys, err := discover(s.open, s.issuer)
	if err != nil && s.open.Err() == nil {
		s.logger.Error("cannot fetch an issuer's keys", "issuer", s.issuer, "error", fmt.Sprintf("%.400s", explain(err)))
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	s.failure, s.pausedUntil = err, s.now().Add(FetchPause)
	if err == nil {
		s.keys, s.staleAt = keys, s.now().Add(KeyLifetime)
	}
	s.ended++
	close(s.fetching)
	s.fetching = nil
}

func (s *keyStore) close() {
	s.mu.Lock()
	s.stop()
	s.mu.Unlock()
	s.fetchers.Wait()
}
