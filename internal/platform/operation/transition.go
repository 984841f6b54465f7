package operation

import (
	"cmp"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	minBackoff = 250 * time.Millisecond
	// maxRetryInterval is how long a queued write can take to notice that its vendor is back.
	maxRetryInterval = time.Minute
	// maxPollInterval is how long a process that runs for weeks can take to be seen ending.
	maxPollInterval = time.Hour
)

var msgExpired = value.NewMessage("operation.expired",
	"{0} could not be reached in time. Nothing was sent.",
	"{0} war nicht rechtzeitig erreichbar. Es wurde nichts übermittelt.")

// backOff returns the time of the next try: after a quarter of the time waited so far.
// That needs no counter, so it survives restarts. The delay starts when the vendor was
// called, since a slow answer describes that moment.
func backOff(tx *event.Tx, op *Operation, longest time.Duration) *time.Time {
	asked := cmp.Or(op.claimedAt, tx.Now)
	return new(asked.Add(min(max(asked.Sub(op.waitingSince)/4, minBackoff), longest)))
}

// applyVerdict acts on what the vendor, or a person, says about a write.
func (e *Engine) applyVerdict(tx *event.Tx, op *Operation, verdict Verdict) error {
	k := e.kinds[op.writeName]
	switch {
	case verdict == Done:
		op.phase, op.Status, op.dueAt, op.Errors = phaseDone, Succeeded, nil, nil
		tx.Invalidate(op.tags...)
		return k.apply(tx, op)
	case verdict == Pending:
		if op.phase != phaseFollow {
			op.waitingSince = tx.Now
		}
		op.phase, op.Status, op.Errors = phaseFollow, Running, nil
		op.dueAt, op.expiresAt = backOff(tx, op, maxPollInterval), tx.Now.Add(e.options.Expiry)
	case verdict == NotFound && op.phase == phaseLookUp && k.Repeatable && len(op.Errors) == 0 && tx.Now.Before(op.expiresAt):
		op.phase, op.Status, op.dueAt = phaseSend, Queued, &tx.Now
	default:
		moveToReview(op)
	}
	return nil
}

// retryLater queues a write again that did not reach its vendor.
func (e *Engine) retryLater(tx *event.Tx, op *Operation, outcome Outcome) error {
	switch {
	case outcome == OutcomeDenied || e.kinds[op.writeName].NeverExpires:
		// The operator must fix wrong credentials, so no write expires for them.
		op.expiresAt = tx.Now.Add(e.options.Expiry)
	case tx.Now.Before(op.expiresAt):
	case op.uncertain:
		moveToReview(op)
		return nil
	default:
		return e.abandon(tx, op, Failed, value.Refuse(value.Expired, "", msgExpired, op.Vendor.Name()))
	}
	op.phase, op.Status, op.dueAt = phaseSend, Queued, backOff(tx, op, maxRetryInterval)
	return nil
}

// pollLater schedules the next look-up or poll after one that got no answer. If the vendor
// gives none for the whole expiry time, the write goes to review.
func (e *Engine) pollLater(tx *event.Tx, op *Operation, class connectors.Class) {
	switch {
	case class == connectors.Denied:
		op.expiresAt = tx.Now.Add(e.options.Expiry)
	case !tx.Now.Before(op.expiresAt):
		moveToReview(op)
		return
	}
	longest := maxRetryInterval
	if op.phase == phaseFollow {
		longest = maxPollInterval
	}
	op.dueAt = backOff(tx, op, longest)
}

func (e *Engine) moveToLookUp(tx *event.Tx, op *Operation) {
	op.phase, op.Status, op.uncertain = phaseLookUp, Running, true
	op.dueAt, op.waitingSince = &tx.Now, tx.Now
}

func moveToReview(op *Operation) {
	op.phase, op.Status, op.dueAt, op.uncertain = phaseReview, NeedsReview, nil, true
}

// abandon ends a write that is known to have had no effect.
func (e *Engine) abandon(tx *event.Tx, op *Operation, status Status, reasons value.UserErrors) error {
	op.phase, op.Status, op.dueAt, op.Errors = phaseDone, status, nil, reasons
	tx.Invalidate(op.tags...)
	return e.kinds[op.writeName].abandon(tx, op)
}
