package auth_test

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig/issuer"
)

// fixture is a verifier of a customers' issuer, whose keys age only when told.
type fixture struct {
	*auth.Verifier
	provider *issuer.Issuer
	elapsed  atomic.Int64
}

func newFixture(t testing.TB, roles map[string]auth.Role) *fixture {
	f := &fixture{provider: issuer.Start(time.Hour)}
	t.Cleanup(f.provider.Close)
	config := auth.IssuerConfig{URL: f.provider.URL, Audience: issuer.Audience, SubjectClaim: "sub", RolesClaim: "roles", Roles: roles}
	customers := auth.NewIssuer(config, func() time.Time { return time.Unix(0, f.elapsed.Load()) }, slog.New(slog.DiscardHandler))
	t.Cleanup(customers.Close)
	f.Verifier = auth.NewVerifier(nil, customers)
	return f
}

func TestUnknownKeysCostOneFetchEachPause(t *testing.T) {
	f := newFixture(t, nil)
	flood := func(ctx context.Context, wantErr error, wantRequests int64) {
		t.Helper()
		var callers sync.WaitGroup
		for range 40 {
			callers.Go(func() {
				token := issuer.NewKey().Sign(f.provider.Claims("anna", nil))
				if _, err := f.Verify(ctx, token, time.Now()); !errors.Is(err, wantErr) {
					t.Errorf("got %v, want %v", err, wantErr)
				}
			})
		}
		callers.Wait()
		if got := f.provider.Requests.Swap(0); got != wantRequests {
			t.Errorf("the issuer got %d requests, want %d", got, wantRequests)
		}
	}
	f.provider.Down.Store(true)
	flood(t.Context(), auth.ErrIssuerDown, 1)
	flood(t.Context(), auth.ErrIssuerDown, 0)

	f.provider.Down.Store(false)
	f.elapsed.Add(int64(auth.FetchPause))
	if _, err := f.Verify(t.Context(), f.provider.Token("anna", nil), time.Now()); err != nil {
		t.Fatal(err)
	}
	// They wait for the pause to end, and those who hang up first get no answer.
	gone, hangUp := context.WithCancel(t.Context())
	hangUp()
	flood(gone, context.Canceled, 2) // The good token's: the configuration and the keys.
}

func TestARotatedKeyCountsRightAfterAnUnknownOne(t *testing.T) {
	f := newFixture(t, nil)
	if _, err := f.Verify(t.Context(), issuer.NewKey().Sign(f.provider.Claims("mallory", nil)), time.Now()); !errors.Is(err, auth.ErrInvalidToken) {
		t.Fatalf("got %v", err)
	}
	f.provider.Publish(issuer.NewKey())
	f.elapsed.Add(int64(auth.FetchPause - time.Millisecond))
	if _, err := f.Verify(t.Context(), f.provider.Token("anna", nil), time.Now()); err != nil {
		t.Fatal(err)
	}
}

func TestWithdrawnKeyIsRefusedAtOnceAfterIdling(t *testing.T) {
	for name, remembered := range map[string]bool{"a new token": false, "a remembered token": true} {
		f := newFixture(t, nil)
		token := f.provider.Token("anna", nil)
		if _, err := f.Verify(t.Context(), token, time.Now()); err != nil {
			t.Fatal(err)
		}
		f.elapsed.Add(int64(auth.KeyLifetime))
		if remembered {
			f.elapsed.Add(int64(auth.KeyLifetime))
		} else {
			token = f.provider.Token("anna", nil)
		}
		f.provider.Publish(issuer.NewKey())
		if _, err := f.Verify(t.Context(), token, time.Now()); !errors.Is(err, auth.ErrInvalidToken) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// The settings refuse such a mapping. This is the second guard.
func TestCustomersIssuerGrantsNoStaffRole(t *testing.T) {
	f := newFixture(t, map[string]auth.Role{"root": auth.Admin, "user": auth.Customer})
	if _, err := f.Verify(t.Context(), f.provider.Token("anna", issuer.Claims{"roles": "root"}), time.Now()); !errors.Is(err, auth.ErrNoRole) {
		t.Errorf("got %v, want no role", err)
	}
	caller, err := f.Verify(t.Context(), f.provider.Token("anna", issuer.Claims{"roles": []string{"root", "user"}}), time.Now())
	if err != nil || caller.Role != auth.Customer {
		t.Errorf("got %v and %v, want a customer", caller.Role, err)
	}
}

func TestRememberedTokenExpires(t *testing.T) {
	f := newFixture(t, nil)
	token := f.provider.Token("anna", nil)
	caller, err := f.Verify(t.Context(), token, time.Now())
	if err != nil {
		t.Fatal(err)
	}
	if _, err := f.Verify(t.Context(), token, caller.Expires); !errors.Is(err, auth.ErrExpiredToken) {
		t.Errorf("got %v at the token's end", err)
	}
}

func BenchmarkVerifyKnownToken(b *testing.B) {
	f := newFixture(b, nil)
	f.provider.Publish(issuer.NewRSAKey())
	token := f.provider.Token("anna", nil)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := f.Verify(b.Context(), token, time.Now()); err != nil {
			b.Fatal(err)
		}
	}
}
