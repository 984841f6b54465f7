package cursor

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/event/eventtest"
)

func open(t *testing.T, log *eventtest.Log) *Cursor {
	t.Helper()
	c, err := Open(t.Context(), log.Log, "test")
	log.Must(err)
	return c
}

// requireDrained checks the subjects that Drain delivers. Those from another epoch are marked "old".
func requireDrained(t *testing.T, log *eventtest.Log, c *Cursor, want ...string) {
	t.Helper()
	var got []string
	log.Must(log.RunPass(func(ctx context.Context, lease *event.Lease) error {
		return c.Drain(ctx, lease, func(batch Batch) error {
			for _, e := range batch.Events {
				if batch.Epoch == log.Epoch() {
					got = append(got, string(e.SubjectID))
				} else {
					got = append(got, "old "+string(e.SubjectID))
				}
			}
			return nil
		})
	}))
	if !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
}

func TestANewCursorStartsAtTheEndAndSeesEachEventOnce(t *testing.T) {
	log := eventtest.Open(t)
	log.Emit("per_before")
	c := open(t, log)
	log.Emit("per_a", "per_b")
	requireDrained(t, log, c, "per_a", "per_b")
	log.Emit("per_c")
	requireDrained(t, log, open(t, log), "per_c")
}

func TestABatchThatFailedComesAgainAndIsNotPruned(t *testing.T) {
	log, failure := eventtest.Open(t), errors.New("cannot handle it")
	c := open(t, log)
	log.Emit("per_a")
	err := log.RunPass(func(ctx context.Context, lease *event.Lease) error {
		return c.Drain(ctx, lease, func(Batch) error { return failure })
	})
	if !errors.Is(err, failure) {
		t.Fatalf("got %v, want %v", err, failure)
	}
	log.Advance(2 * time.Hour)
	log.Must(log.RunPass(log.Pruner(time.Hour).Pass))
	requireDrained(t, log, c, "per_a")
}

func TestTheEventsOfABackupKeepTheirEpoch(t *testing.T) {
	log := eventtest.Open(t)
	open(t, log)
	log.Emit("per_a")
	log.Restore()
	c := open(t, log)
	log.Emit("per_b")
	requireDrained(t, log, c, "old per_a", "per_b")
}
