package operation

import (
	"context"
	"errors"
	"slices"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// clockSkew is how far replicas' clocks may differ. Others wait that much longer
// than the sender's own deadline.
const clockSkew = time.Second

// work takes one turn at an operation: claim, call the vendor, record. No
// transaction is open during the call.
func (e *Engine) work(stopping context.Context, id value.ID, timeout time.Duration) {
	// The deadline starts before the claim, so it never outlasts the stored one.
	deadline := time.Now().Add(timeout)
	op, err := e.claim(stopping, id, timeout)
	if err != nil {
		if stopping.Err() == nil {
			e.logger.Error("cannot claim an operation", "operation", id, "error", err)
		}
		pause(stopping, time.Second)
		return
	}
	if op == nil {
		return
	}
	stopping, span := op.origin.Resume(stopping, string(op.phase)+" "+op.writeName, trace.SpanKindConsumer)
	defer span.End()
	span.SetAttributes(attribute.String("stadttor.operation.id", string(id)), attribute.Int("stadttor.operation.attempt", op.AttemptCount))
	ctx, cancel := context.WithDeadline(context.WithoutCancel(stopping), deadline)
	defer cancel()
	if op.phase == phaseSending {
		e.attempt(ctx, stopping, op)
	} else {
		e.poll(ctx, stopping, op)
	}
}

// claim is the compare-and-set. It returns nil if the operation is no longer
// due, which is what all replicas but one find.
func (e *Engine) claim(ctx context.Context, id value.ID, timeout time.Duration) (op *Operation, err error) {
	err = e.log.Update(ctx, func(tx *event.Tx) error {
		if op, err = operations.Find(tx, db.Eq("id", id), e.isDue(tx.Now)); op == nil {
			return err
		}
		switch op.phase {
		case phaseSend:
			op.AttemptCount++
			op.phase, op.Status = phaseSending, Running
			if err := startAttempt(tx, op); err != nil {
				return err
			}
		case phaseSending: // Its sender died, or cannot reach the database.
			if err := endAttempt(tx, op, OutcomeUnknown, nil); err != nil {
				return err
			}
			tx.Invalidate(op.tags...)
			e.toLookUp(tx, op)
		}
		op.claimedAt, op.dueAt = tx.Now, new(tx.Now.Add(timeout+clockSkew))
		// Retries stay quiet, or an outage would fill the log.
		if op.phase == phaseSending && op.AttemptCount > 1 {
			return e.saveQuietly(tx, op)
		}
		return e.save(tx, op, false)
	})
	return op, err
}

// sendResult is what came of one attempt.
type sendResult struct {
	verdict Verdict
	outcome Outcome
	err     error
	// outdated says that a precondition no longer holds.
	outdated bool
	// lingering says that a call of Prepare may still be on its way, and must not
	// overtake a later write's.
	lingering bool
}

func (e *Engine) send(ctx context.Context, op *Operation) sendResult {
	k := e.kinds[op.writeName]
	for _, holds := range slices.Concat(e.preconditions, []Precondition{k.precondition}) {
		err := holds(ctx, op)
		if _, failed := errors.AsType[value.UserErrors](err); failed {
			return sendResult{outcome: OutcomeRefused, err: err, outdated: true}
		} else if err != nil {
			return sendResult{outcome: OutcomeNotSent, err: err}
		}
	}
	if err := k.prepare(ctx, op); outcomeOf(err) == OutcomeUnknown {
		return sendResult{outcome: OutcomeNotSent, err: err, lingering: true}
	} else if err != nil {
		return sendResult{outcome: outcomeOf(err), err: err}
	}
	verdict, err := k.send(ctx, op)
	return sendResult{verdict: verdict, outcome: outcomeOf(err), err: err}
}

// attempt sends a claimed write and records what came of it.
func (e *Engine) attempt(ctx, stopping context.Context, claimed *Operation) {
	sent := e.send(ctx, claimed)
	verdict, outcome, err := sent.verdict, sent.outcome, sent.err
	if err != nil && (claimed.AttemptCount == 1 || outcome == OutcomeUnknown) {
		e.logger.WarnContext(ctx, "a write did not go through", "operation", claimed.ID, "write", claimed.writeName, "outcome", outcome, "error", err)
	}

	e.record(stopping, claimed, func(op *Operation) bool {
		// A late answer is still the best word on its attempt, unless a person has spoken.
		waiting := op.phase == phaseSending || op.phase == phaseLookUp || op.phase == phaseReview
		return waiting && op.AttemptCount == claimed.AttemptCount && len(op.Settlements) == len(claimed.Settlements)
	}, func(tx *event.Tx, op *Operation) error {
		var refusal value.UserErrors
		if outcome == OutcomeRefused {
			refusal = refusalOf(op, err)
		}
		if err := endAttempt(tx, op, outcome, refusal); err != nil {
			return err
		}
		tx.Invalidate(op.tags...)
		switch {
		case outcome == OutcomeAccepted:
			return e.conclude(tx, op, verdict)
		case outcome == OutcomeUnknown:
			e.toLookUp(tx, op)
			op.dueAt = claimed.dueAt
		case outcome == OutcomeRefused && op.uncertain:
			// Perhaps refused because the earlier attempt did arrive.
			e.toLookUp(tx, op)
			op.Errors = refusal
		case sent.outdated:
			return e.abandon(tx, op, Cancelled, refusal)
		case outcome == OutcomeRefused:
			return e.abandon(tx, op, Failed, refusal)
		default:
			if err := e.retryLater(tx, op, outcome); err != nil || op.phase != phaseSend {
				return err
			}
			if sent.lingering {
				op.dueAt = claimed.dueAt
			}
		}
		return nil
	})
}

// poll asks the vendor about a write that it has, or may have.
func (e *Engine) poll(ctx, stopping context.Context, claimed *Operation) {
	k := e.kinds[claimed.writeName]
	ask := k.follow
	if claimed.phase == phaseLookUp {
		ask = k.lookUp
	}
	verdict, err := ask(ctx, claimed)

	e.record(stopping, claimed, func(op *Operation) bool { return op.revision == claimed.revision }, func(tx *event.Tx, op *Operation) error {
		if op.phase == phaseLookUp {
			tx.Invalidate(op.tags...)
		}
		if failure, ok := errors.AsType[value.UserErrors](err); ok {
			return e.abandon(tx, op, Failed, failure)
		}
		if err == nil {
			return e.conclude(tx, op, verdict)
		}
		e.askAgainLater(tx, op, connectors.ClassOf(err))
		return nil
	})
}

func pause(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}
