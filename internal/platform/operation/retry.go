package operation

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// RetryInput names a failed step.
type RetryInput struct{ OperationID value.ID }

var (
	msgNotAFailedStep = value.NewMessage("operation.notAFailedStep",
		"Only a failed step can be retried. For an operation without steps, send its mutation again with a new key.",
		"Wiederholt werden kann nur ein fehlgeschlagener Schritt. Hat ein Vorgang keine Schritte, bitte die Mutation mit neuem Schlüssel erneut senden.")
	msgRetriedAlready = value.NewMessage("operation.retriedAlready",
		"This step has been retried already; see retriedAs.",
		"Dieser Schritt wurde schon wiederholt; siehe retriedAs.")
	msgGivenUp = value.NewMessage("operation.givenUp",
		"What this step was to bring about has been marked as failed. Request it anew.",
		"Was dieser Schritt bewirken sollte, ist als fehlgeschlagen vermerkt. Bitte neu beauftragen.")
	msgPurged = value.NewMessage("operation.purged",
		"What this step sent is no longer stored. Request it anew.",
		"Was dieser Schritt gesendet hat, ist nicht mehr gespeichert. Bitte neu beauftragen.")
	msgOvertaken = value.NewMessage("operation.overtaken",
		"A later write of the same sort has been accepted, which a retry could undo.",
		"Inzwischen wurde ein späterer Vorgang derselben Art angenommen, den eine Wiederholung rückgängig machen könnte.")
)

// Retry records a failed step again, as a new step of the same operation, and waits for it like
// Submit. The failed step stays FAILED, but no longer counts for its parent.
func (e *Engine) Retry(ctx context.Context, caller auth.Caller, in RetryInput, key string) (*Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	return e.Submit(ctx, Request{Caller: caller, Mutation: "retryOperation", Key: key, Input: in}, func(tx *event.Tx) (Plan, error) {
		failed, err := operations.Find(tx, db.Eq("id", in.OperationID))
		if failed == nil {
			return Plan{}, cmp.Or(err, error(value.Missing("operationId")))
		}
		return Plan{retries: failed}, e.checkRetry(tx, failed)
	})
}

func (e *Engine) checkRetry(r db.Reader, failed *Operation) error {
	refuse := func(why value.Message) error { return value.Refuse(value.Conflict, "operationId", why) }
	switch k := e.kinds[failed.writeName]; {
	case k == nil || failed.ParentID == "" || failed.Status != Failed:
		return refuse(msgNotAFailedStep)
	case failed.RetriedAsID != "":
		return refuse(msgRetriedAlready)
	case failed.purged():
		return refuse(msgPurged)
	case k.abandons:
		return refuse(msgGivenUp)
	}
	// A later write counts even if it failed: it is still the newer request.
	later, err := operations.Count(r, db.Where("subject_id = ? AND write_name = ? AND sequence > ? AND (parent_id IS NULL OR parent_id <> ?)",
		failed.SubjectID, failed.writeName, failed.Sequence, failed.ParentID))
	if later > 0 {
		return refuse(msgOvertaken)
	}
	return err
}

// insertRetry puts the new step at the end of its lane, like any write accepted now.
func (e *Engine) insertRetry(tx *event.Tx, request Request, hash string, failed *Operation) (*Operation, error) {
	if err := lockOwner(tx, failed); err != nil {
		return nil, err
	}
	parent := e.newOperation(tx, request, Plan{PersonID: failed.PersonID, SubjectID: failed.SubjectID, StaffOnly: failed.staffOnly})
	parent.ID, parent.Kind = failed.ParentID, failed.Kind
	retry, err := e.newStep(tx, request.Caller, parent, Step{Tags: failed.tags, writeName: failed.writeName, input: failed.input})
	if err != nil {
		return nil, err
	}
	retry.lane, retry.idempotencyKey, retry.inputHash = failed.lane, request.Key, hash
	if err := e.appendAll(tx, retry); err != nil {
		return nil, err
	}
	failed.RetriedAsID = retry.ID
	return retry, e.save(tx, failed, true)
}
