package event_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/event/eventtest"
)

var agent = auth.Caller{Role: auth.Agent, Issuer: "test", Subject: "agent"}

func TestAFailedTransactionLeavesNoGapInThePositions(t *testing.T) {
	log := eventtest.Open(t)
	log.Emit("per_a", "per_b")
	log.Must(log.DryRun(t.Context(), func(tx *event.Tx) error {
		tx.Emit(event.Event{Kind: event.PersonUpdated, SubjectID: "per_lost"})
		return nil
	}))
	log.Emit("per_c")

	page, err := event.After(log.DB().Read(t.Context()), 0, 10)
	log.Must(err)
	var got []string
	for _, e := range page.Events {
		got = append(got, fmt.Sprint(e.Position-page.Events[0].Position, " ", e.SubjectID))
	}
	if want := []string{"0 per_a", "1 per_b", "2 per_c"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestACustomerResumesWithTheirOwnEventsOnly(t *testing.T) {
	log := eventtest.Open(t)
	log.Emit("per_a")
	after := log.CursorAt(log.Position())
	log.Emit("per_b", "per_a")

	subscription, err := log.Subscribe(t.Context(), auth.Caller{Role: auth.Customer, PersonID: "per_a"}, event.Filter{}, after)
	log.Must(err)
	defer subscription.Close()
	e, err := subscription.Next(t.Context())
	log.Must(err)
	if e.PersonID != "per_a" || e.Position != log.Position() {
		t.Errorf("got %s at %d, want per_a at %d", e.PersonID, e.Position, log.Position())
	}
}

func TestACursorExpiresWhenEventsAfterItMayBeMissing(t *testing.T) {
	prune := func(retention time.Duration) func(*eventtest.Log) {
		return func(log *eventtest.Log) {
			log.Advance(2 * time.Hour)
			log.Must(log.RunPass(log.Pruner(retention).Pass))
		}
	}
	for name, c := range map[string]struct {
		meanwhile func(*eventtest.Log)
		want      error
	}{
		"kept":     {prune(3 * time.Hour), nil},
		"pruned":   {prune(time.Hour), event.ErrCursorExpired},
		"restored": {(*eventtest.Log).Restore, event.ErrCursorExpired},
	} {
		t.Run(name, func(t *testing.T) {
			log := eventtest.Open(t)
			after := log.CursorAt(log.Position())
			log.Emit("per_a")
			c.meanwhile(log)
			if _, err := log.Subscribe(t.Context(), agent, event.Filter{}, after); !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
		})
	}
}

func TestALeaseThatWasTakenOverStoresNothing(t *testing.T) {
	log := eventtest.Open(t)
	err := log.RunPass(func(ctx context.Context, lease *event.Lease) error {
		takeover := log.DB().Update(ctx, func(tx *db.Tx) error { return tx.Exec(`UPDATE watchers SET holder = 'another replica'`) })
		return errors.Join(takeover, lease.Update(context.WithoutCancel(ctx), func(*event.Tx) error { return errors.New("the change ran") }))
	})
	if !errors.Is(err, event.ErrLeaseLost) {
		t.Errorf("got %v, want %v", err, event.ErrLeaseLost)
	}
}
