//go:build unix

package operation

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig/servers"
)

var agent = auth.Caller{Role: auth.Agent, Issuer: "test", Subject: "agent"}

// fixture is an engine on a real database. Its one kind of write sends a text to a function.
type fixture struct {
	*Engine
	t     *testing.T
	kind  *Kind[string, struct{}]
	ahead atomic.Int64

	mu   sync.Mutex
	sent []string
}

// newFixture has the vendor accept each text for which answer, if any, returns nil.
func newFixture(t *testing.T, answer func(text string) error) *fixture {
	t.Helper()
	t.Parallel()
	f, logger := &fixture{t: t}, slog.New(slog.DiscardHandler)
	database, err := db.Open(t.Context(), servers.Database(t), func() time.Time { return time.Now().Add(time.Duration(f.ahead.Load())) })
	must(t, err)
	t.Cleanup(func() { _ = database.Close() })
	_, err = database.Migrate(t.Context())
	must(t, err)
	log, err := event.Open(t.Context(), database, logger)
	must(t, err)
	f.Engine = New(log, logger, Options{Vendors: map[value.Vendor]Limits{value.Entervo: {Timeout: time.Minute, Workers: 4}}, Wait: time.Millisecond, Expiry: 24 * time.Hour})
	f.kind = Register(f.Engine, &Kind[string, struct{}]{Name: "test.send", Vendor: value.Entervo, Send: func(_ context.Context, w *Write[string, struct{}]) (Verdict, error) {
		f.mu.Lock()
		f.sent = append(f.sent, w.In)
		f.mu.Unlock()
		if answer == nil {
			return Done, nil
		}
		return Done, answer(w.In)
	}})
	return f
}

// inBackground runs work until the test ends.
func (f *fixture) inBackground(work func(context.Context)) {
	var running sync.WaitGroup
	running.Go(func() { work(f.t.Context()) })
	f.t.Cleanup(running.Wait)
}

func (f *fixture) advance(by time.Duration) { f.ahead.Add(int64(by)) }

// try submits one step for each text. The first is also the idempotency key.
func (f *fixture) try(subject value.ID, texts ...string) (*Operation, error) {
	plan := Plan{PersonID: "per_" + subject, SubjectID: subject}
	for _, text := range texts {
		plan.Steps = append(plan.Steps, f.kind.Step(text))
	}
	return f.Submit(f.t.Context(), Request{Caller: agent, Mutation: "send", Key: texts[0], Input: texts}, func(*event.Tx) (Plan, error) { return plan, nil })
}

func (f *fixture) submit(subject value.ID, texts ...string) *Operation {
	f.t.Helper()
	op, err := f.try(subject, texts...)
	must(f.t, err)
	return op
}

// stored returns nil for an operation that has been removed.
func (f *fixture) stored(op *Operation) *Operation {
	f.t.Helper()
	found, err := operations.Find(f.db.Read(f.t.Context()), db.Eq("id", op.ID))
	must(f.t, err)
	return found
}

func (f *fixture) until(op *Operation, status Status) {
	f.t.Helper()
	servers.Until(f.t, "the operation is "+string(status), func() bool { return f.stored(op).Status == status })
}

func (f *fixture) requireSent(want ...string) {
	f.t.Helper()
	f.mu.Lock()
	defer f.mu.Unlock()
	if !slices.Equal(f.sent, want) {
		f.t.Fatalf("the vendor got %q, not %q", f.sent, want)
	}
}

func requireRefusal(t *testing.T, err error, code value.UserErrorCode) {
	t.Helper()
	if refusal, ok := errors.AsType[value.UserErrors](err); !ok || refusal[0].Code != code {
		t.Fatalf("got %v, not %s", err, code)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
