package operation

import (
	"context"
	"errors"
	"slices"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// work calls the vendor for a claimed operation, and returns the result of
// record. No transaction is open during the call.
func (e *Engine) work(j *job, claimed *Operation) *Operation {
	stopping, span := claimed.origin.Resume(j.stopping, string(claimed.phase)+" "+claimed.writeName, trace.SpanKindConsumer)
	defer span.End()
	span.SetAttributes(attribute.String("stadttor.operation.id", string(claimed.ID)), attribute.Int("stadttor.operation.attempt", claimed.AttemptCount))
	ctx, cancel := context.WithDeadline(connectors.WithCaller(context.WithoutCancel(stopping), "queue"), j.deadline)
	defer cancel()
	call := e.poll
	if claimed.phase == phaseSending {
		call = e.attempt
	}
	answer := call(ctx, claimed)
	j.freeWorker()
	op, hasSuccessor := e.record(stopping, claimed, answer)
	if j.end(); hasSuccessor || op == nil || op.dueAt != nil && !op.dueAt.After(e.db.Now()) {
		j.q.wake.Notify()
	}
	return op
}

// sendResult is the result of one attempt.
type sendResult struct {
	verdict Verdict
	outcome Outcome
	err     error
	// outdated says that a precondition no longer holds.
	outdated bool
	// inFlight says that a call of Prepare may still be on its way, and must not
	// overtake a later write's.
	inFlight bool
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
		return sendResult{outcome: OutcomeNotSent, err: err, inFlight: true}
	} else if err != nil {
		return sendResult{outcome: outcomeOf(err), err: err}
	}
	verdict, err := k.send(ctx, op)
	return sendResult{verdict: verdict, outcome: outcomeOf(err), err: err}
}

// attempt sends a claimed write.
func (e *Engine) attempt(ctx context.Context, claimed *Operation) result {
	sent := e.send(withMemo(ctx), claimed)
	verdict, outcome, err := sent.verdict, sent.outcome, sent.err
	if err != nil && (claimed.AttemptCount == 1 || outcome == OutcomeUnknown) {
		e.logger.WarnContext(ctx, "a write did not go through", "operation", claimed.ID, "write", claimed.writeName, "outcome", outcome, "error", err)
	}

	return result{func(op *Operation) bool {
		// A late answer still counts for its attempt, unless staff have settled it.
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
			return e.applyVerdict(tx, op, verdict)
		case outcome == OutcomeUnknown:
			e.moveToLookUp(tx, op)
			op.dueAt = claimed.dueAt
			return storeVendorMessage(tx, op, err)
		case outcome == OutcomeRefused && op.uncertain:
			// Perhaps refused because the earlier attempt did arrive.
			e.moveToLookUp(tx, op)
			op.Errors = refusal
		case errors.Is(err, ErrMayBeApplied):
			moveToReview(op)
		case sent.outdated:
			return e.abandon(tx, op, Cancelled, refusal)
		case outcome == OutcomeRefused:
			return e.abandon(tx, op, Failed, refusal)
		default:
			if err := e.retryLater(tx, op, outcome); err != nil || op.phase != phaseSend {
				return err
			}
			if sent.inFlight {
				op.dueAt = claimed.dueAt
			}
		}
		return nil
	}}
}

// poll asks the vendor about a write that it has, or may have.
func (e *Engine) poll(ctx context.Context, claimed *Operation) result {
	k := e.kinds[claimed.writeName]
	ask := k.follow
	if claimed.phase == phaseLookUp {
		ask = k.lookUp
	}
	verdict, err := ask(ctx, claimed)

	return result{func(op *Operation) bool { return op.revision == claimed.revision }, func(tx *event.Tx, op *Operation) error {
		if op.phase == phaseLookUp {
			tx.Invalidate(op.tags...)
		}
		if failure, ok := errors.AsType[value.UserErrors](err); ok {
			return e.abandon(tx, op, Failed, failure)
		}
		if err == nil {
			return e.applyVerdict(tx, op, verdict)
		}
		e.pollLater(tx, op, connectors.ClassOf(err))
		return nil
	}}
}

func pause(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}
