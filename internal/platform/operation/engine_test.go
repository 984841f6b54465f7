//go:build unix

package operation

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestWritesToOneSubjectAreSentOnceAndInOrder(t *testing.T) {
	f := newFixture(t, nil)
	first := f.submit("a", "1", "2")
	if repeat := f.submit("a", "1", "2"); repeat.ID != first.ID {
		t.Errorf("the repeat is %s, not %s", repeat.ID, first.ID)
	}
	_, err := f.try("a", "1", "other")
	requireRefusal(t, err, value.KeyReused)
	f.inBackground(f.Run)

	f.until(f.submit("a", "3"), Succeeded)
	f.requireSent("1", "2", "3")
}

func TestAStaleCopyOfAnOperationCannotBeSaved(t *testing.T) {
	f := newFixture(t, nil)
	op := f.submit("a", "1")
	save := func(copied Operation) error {
		return f.log.UpdateWith(t.Context(), op.locks(), func(tx *event.Tx) error { return f.saveQuietly(tx, &copied) })
	}
	must(t, save(*op))
	if err := save(*op); !errors.Is(err, db.ErrChanged) {
		t.Errorf("the second save gave %v", err)
	}
}

func TestAFailedPreconditionCancelsAndAnUnansweredOneWaits(t *testing.T) {
	f := newFixture(t, nil)
	var asked, reads atomic.Int64
	f.AddPrecondition(func(ctx context.Context, op *Operation) error {
		for range 2 {
			_, _ = OncePerAttempt(ctx, "read", func() (int64, error) { return reads.Add(1), nil })
		}
		switch {
		case op.SubjectID == "paid":
			return value.Missing("")
		case asked.Add(1) == 1:
			return errors.New("no answer")
		default:
			return nil
		}
	})
	f.inBackground(f.Run)

	f.until(f.submit("paid", "1"), Cancelled)
	f.until(f.submit("open", "2"), Succeeded)
	f.requireSent("2")
	if reads.Load() != 3 {
		t.Errorf("three attempts made %d reads", reads.Load())
	}
}

func TestAVendorsErrorTextReachesTheReviewAndEndsWithTheWrite(t *testing.T) {
	f := newFixture(t, func(string) error { return &connectors.Error{Class: connectors.Unknown, Message: "locked\x00 \xff"} })
	f.inBackground(f.Run)
	op := f.submit("a", "1")
	servers.Until(t, "the answer is stored", func() bool { return f.stored(op).phase == phaseLookUp })
	f.advance(2 * time.Minute)
	f.until(op, NeedsReview)
	read := func(query string) string {
		text, err := db.Value[*string](f.db.Read(t.Context()), query)
		must(t, err)
		return value.OrZero(text)
	}
	if reasons := read(`SELECT reasons FROM tasks`); !strings.Contains(reasons, "locked") {
		t.Errorf("the task says %s", reasons)
	}

	_, err := f.Settle(t.Context(), agent, SettleInput{OperationID: op.ID, Resolution: NotApplied})
	must(t, err)
	if left := read(`SELECT vendor_message FROM attempts`); left != "" {
		t.Errorf("the attempt still has %q", left)
	}
	f.requireSent("1")
}

func TestADeadVendorsQueueIsNotClaimedAndStillExpires(t *testing.T) {
	const writes = 60
	f := newFixture(t, nil)
	var probes atomic.Int64
	f.Connect(value.Entervo, Connection{
		Health: func() connectors.Health { return connectors.Health{BreakerOpen: true} },
		Probe:  func(context.Context) error { probes.Add(1); return errors.New("refused") },
	})
	var last *Operation
	for i := range writes {
		last = f.submit(value.ID(fmt.Sprint("s", i)), fmt.Sprint(i))
	}
	before := f.db.Statements()
	f.inBackground(f.Run)

	servers.Until(t, "the vendor has been probed", func() bool { return probes.Load() >= 3 })
	if statements := f.db.Statements() - before; statements >= writes {
		t.Errorf("%d probes took %d statements", probes.Load(), statements)
	}
	f.advance(25 * time.Hour)
	f.until(last, Failed)
	f.requireSent()
}

func TestOldOperationsAreRemovedUnlessNeededAndTheirKeysStayUsed(t *testing.T) {
	const retention = 1000 * time.Hour
	f := newFixture(t, func(text string) error {
		if text == "lost" {
			return errors.New("no answer")
		}
		return nil
	})
	f.inBackground(f.Run)
	single, withSteps, needed, unfinished := f.submit("a", "1"), f.submit("b", "2", "3"), f.submit("c", "4"), f.submit("d", "5", "lost")
	for _, op := range []*Operation{single, withSteps, needed} {
		f.until(op, Succeeded)
	}
	must(t, f.db.Update(t.Context(), func(tx *db.Tx) error {
		return tx.Exec(`INSERT INTO tasks (id, kind, cause, reasons, operation_id, created_at) VALUES ('tsk_1', 'TEST', '', '[]', ?, 0)`, needed.ID)
	}))
	f.advance(retention + time.Hour)
	recent := f.submit("e", "6")
	f.until(recent, Succeeded)
	f.until(f.submit("e", "7"), Succeeded)

	f.inBackground(func(ctx context.Context) { f.log.Watch(ctx, f.Remover(retention)) })
	servers.Until(t, "the old operations are removed", func() bool { return f.stored(single) == nil && f.stored(withSteps) == nil })
	left, err := operations.Count(f.db.Read(t.Context()), db.Cond{})
	if must(t, err); left != 6 || f.stored(needed) == nil || f.stored(unfinished) == nil || f.stored(recent) == nil {
		t.Errorf("%d operations are left, or the wrong ones", left)
	}
	_, err = f.try("a", "1")
	requireRefusal(t, err, value.KeyReused)
}
