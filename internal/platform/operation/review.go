package operation

import (
	"cmp"
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Resolution is what a person decides about a write.
type Resolution string

// The resolutions.
const (
	Applied    Resolution = "APPLIED"
	NotApplied Resolution = "NOT_APPLIED"
	SendAgain  Resolution = "SEND_AGAIN"
)

// Settlement records a person's decision.
type Settlement struct {
	Resolution Resolution `json:"resolution"`
	By         string     `json:"by"`
	At         time.Time  `json:"at"`
	Note       *string    `json:"note,omitempty"`
}

// SettleInput decides about a write that waits for review.
type SettleInput struct {
	OperationID value.ID
	Resolution  Resolution
	// AttemptCount is the one that the person saw. With it a repeated SendAgain
	// cannot send a third time.
	AttemptCount *int
	VendorKey    *string
	Note         *string
}

// CancelInput withdraws a queued write.
type CancelInput struct{ OperationID value.ID }

var (
	msgInReview = value.NewMessage("operation.inReview",
		"It is not known whether the vendor has applied this write ({0}). Look it up there, then call settleOperation.",
		"Es ist unklar, ob der Anbieter diesen Vorgang ({0}) ausgeführt hat. Bitte dort nachsehen und dann settleOperation aufrufen.")
	msgVendorSaid  = value.NewMessage("operation.vendorSaid", "{0} answered: {1}", "{0} hat geantwortet: {1}")
	msgNotInReview = value.NewMessage("operation.notInReview",
		"Only a single write that waits for review can be settled. Where there are steps, settle the step.",
		"Nur ein einzelner Schreibvorgang, der auf Prüfung wartet, kann entschieden werden. Gibt es Schritte, dann der Schritt.")
	msgAttemptMoved = value.NewMessage("operation.attemptMoved",
		"The write has been tried {0} times by now. Look at it again.",
		"Der Vorgang wurde inzwischen {0}-mal versucht. Bitte erneut prüfen.")
	msgKeyNeeded = value.NewMessage("operation.vendorKeyNeeded",
		"Give the vendor's key: {0}.", "Bitte den Schlüssel des Anbieters angeben: {0}.")
	msgKeyUnused = value.NewMessage("operation.vendorKeyUnused",
		"This decision takes no vendor key.", "Zu dieser Entscheidung gehört kein Schlüssel des Anbieters.")
	msgNotApplied = value.NewMessage("operation.notApplied",
		"A review found that {0} did not apply this.", "Die Prüfung hat ergeben, dass {0} dies nicht ausgeführt hat.")
	msgHoldsAlready = value.NewMessage("operation.holdsAlready",
		"This change holds already. To undo it, make another.", "Diese Änderung gilt bereits. Sie lässt sich nur durch eine weitere rückgängig machen.")
	msgNotCancellable = value.NewMessage("operation.notCancellable",
		"Only a write that is queued and cannot have reached its vendor can be cancelled.",
		"Storniert werden kann nur, was noch wartet und den Anbieter nicht erreicht haben kann.")
)

// WriteInReview is the task of a write that is NeedsReview. Its cause is the operation's id.
var WriteInReview = task.NewKind("WRITE_IN_REVIEW")

func updateReviewTask(tx *event.Tx, op *Operation) error {
	if op.Status != NeedsReview {
		return task.Close(tx, WriteInReview, string(op.ID))
	}
	reasons := task.Because(msgInReview, op.Kind)
	said, err := db.Value[*string](tx, `SELECT vendor_message FROM attempts WHERE operation_id = ? AND number = ?`, op.ID, op.AttemptCount)
	if err != nil {
		return err
	}
	if said != nil {
		reasons = append(reasons, task.Because(msgVendorSaid, op.Vendor.Name(), *said)...)
	}
	return task.Open(tx, task.Task{
		Kind: WriteInReview, Cause: string(op.ID), Reasons: reasons,
		PersonID: op.PersonID, SubjectID: op.SubjectID, OperationID: op.ID,
	})
}

// VendorKeyNeeded names the key that settling the operation as applied takes, if any.
func (e *Engine) VendorKeyNeeded(op *Operation) *string {
	if k := e.kinds[op.writeName]; k != nil && op.phase == phaseReview {
		return value.OrNil(k.VendorKey)
	}
	return nil
}

// Settle ends a review.
func (e *Engine) Settle(ctx context.Context, caller auth.Caller, in SettleInput) (*Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	return e.updateForCaller(ctx, caller, in.OperationID, func(tx *event.Tx, op *Operation) error {
		key := strings.TrimSpace(value.OrZero(in.VendorKey))
		if err := e.checkSettlement(op, in, key); err != nil {
			return err
		}
		op.Settlements = append(op.Settlements, Settlement{in.Resolution, caller.Login(), tx.Now, in.Note})
		if err := e.resolve(tx, op, in.Resolution, key); err != nil {
			return err
		}
		return e.save(tx, op, true)
	})
}

func (e *Engine) checkSettlement(op *Operation, in SettleInput, key string) error {
	if op.phase != phaseReview || e.kinds[op.writeName] == nil {
		return value.Refuse(value.Conflict, "operationId", msgNotInReview)
	}
	check := value.NewCheck()
	check.Require(in.AttemptCount != nil || in.Resolution != SendAgain, "attemptCount")
	if in.AttemptCount != nil && *in.AttemptCount != op.AttemptCount {
		check.Fail(value.Conflict, "attemptCount", msgAttemptMoved, strconv.Itoa(op.AttemptCount))
	}
	needed := e.VendorKeyNeeded(op)
	if needed == nil || in.Resolution != Applied {
		check.That(key == "", "vendorKey", msgKeyUnused)
	} else if key == "" {
		check.Fail(value.Required, "vendorKey", msgKeyNeeded, *needed)
	}
	check.OptionalText("vendorKey", in.VendorKey, 255)
	check.OptionalText("note", in.Note, maxNoteLength)
	return check.Err()
}

func (e *Engine) resolve(tx *event.Tx, op *Operation, resolution Resolution, key string) error {
	switch resolution {
	case Applied:
		verdict, err := e.kinds[op.writeName].adopt(tx, op, key)
		if err != nil {
			return err
		}
		return e.applyVerdict(tx, op, verdict)
	case NotApplied:
		return e.abandon(tx, op, Failed, value.Refuse(value.VendorRejected, "", msgNotApplied, op.Vendor.Name()))
	case SendAgain:
		op.phase, op.Status, op.Errors, op.Progress = phaseSend, Queued, nil, nil
		op.dueAt, op.waitingSince, op.expiresAt = &tx.Now, tx.Now, tx.Now.Add(e.options.Expiry)
		return nil
	default:
		return value.BadInput("unknown resolution")
	}
}

// Cancel withdraws a write that is queued or waits for staff, or all steps of an operation if all do.
// A customer can cancel only what they asked for themselves.
func (e *Engine) Cancel(ctx context.Context, caller auth.Caller, in CancelInput) (*Operation, error) {
	if err := caller.Require(auth.Customer, auth.Agent); err != nil {
		return nil, err
	}
	return e.updateForCaller(ctx, caller, in.OperationID, func(tx *event.Tx, op *Operation) (err error) {
		if !caller.IsStaff() && op.RequestedBy != caller.Login() {
			return caller.Require(auth.Agent)
		}
		if op.Status == Cancelled {
			return nil
		}
		writes := []*Operation{op}
		if op.phase == phaseSteps {
			if writes, err = operations.All(tx, db.Eq("parent_id", op.ID), db.Asc("sequence")); err != nil {
				return err
			}
		}
		for _, write := range writes {
			if write.phase == phaseApproval {
				if err := e.endRequest(tx, write, Cancelled, nil); err != nil {
					return err
				}
				continue
			}
			if write.passesOn && !caller.IsStaff() {
				return value.Refuse(value.Conflict, "operationId", msgHoldsAlready)
			}
			if write.phase != phaseSend || write.uncertain || e.kinds[write.writeName] == nil {
				return value.Refuse(value.Conflict, "operationId", msgNotCancellable)
			}
			if err := e.abandon(tx, write, Cancelled, nil); err != nil {
				return err
			}
			if err := e.save(tx, write, true); err != nil {
				return err
			}
		}
		return nil
	})
}

// updateForCaller changes an operation that the caller may see, under its person's lock, and returns it.
func (e *Engine) updateForCaller(ctx context.Context, caller auth.Caller, id value.ID, change func(*event.Tx, *Operation) error) (*Operation, error) {
	err := e.log.UpdateFor(ctx, []value.ID{cmp.Or(caller.PersonID, id)}, func(tx *event.Tx) error {
		op, err := operations.Find(tx, db.Eq("id", id), visibleTo(caller))
		if op == nil {
			return cmp.Or(err, error(value.Missing("operationId")))
		}
		if err := lockOwner(tx, op); err != nil {
			return err
		}
		return change(tx, op)
	})
	if err != nil {
		return nil, err
	}
	e.Wake()
	return operations.Get(e.db.Read(ctx), id)
}

// HoldUnfinished puts every write in review that a restored database shows as
// unsent or unanswered, since it may have gone out after the copy was made. It
// returns how many.
func (e *Engine) HoldUnfinished(tx *event.Tx) (int, error) {
	unsure, err := operations.All(tx, db.Where("phase IN ('send', 'sending', 'look-up')"), db.Asc("sequence"))
	if err != nil {
		return 0, err
	}
	for _, op := range unsure {
		if op.phase == phaseSending {
			if err := endAttempt(tx, op, OutcomeUnknown, nil); err != nil {
				return 0, err
			}
		}
		moveToReview(op)
		if err := e.save(tx, op, true); err != nil {
			return 0, err
		}
	}
	return len(unsure), nil
}
