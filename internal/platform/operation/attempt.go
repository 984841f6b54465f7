package operation

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxVendorMessage = 500

// Outcome is how an attempt ended.
type Outcome string

// The outcomes.
const (
	OutcomeAccepted Outcome = "ACCEPTED"
	OutcomeRefused  Outcome = "REFUSED"
	OutcomeNotSent  Outcome = "NOT_SENT"
	OutcomeDenied   Outcome = "DENIED"
	OutcomeUnknown  Outcome = "UNKNOWN"
)

// Attempt is one try at sending a write.
type Attempt struct {
	operationID value.ID
	Number      int
	StartedAt   time.Time
	// EndedAt and Outcome are nil while it is under way.
	EndedAt    *time.Time
	Outcome    *Outcome
	VendorCode *string
}

var attempts = db.NewTable("attempts", func(a *Attempt) []db.Column {
	return []db.Column{
		db.Col("operation_id", &a.operationID),
		db.Col("number", &a.Number),
		db.Col("started_at", &a.StartedAt),
		db.Col("ended_at", &a.EndedAt),
		db.Col("outcome", &a.Outcome),
		db.Col("vendor_code", &a.VendorCode),
	}
})

// Attempts returns each operation's attempts, oldest first.
func (e *Engine) Attempts(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID][]*Attempt, error) {
	return db.GroupsBy(e.db.Read(ctx), attempts, "operation_id", ids, caller.StaffOnly(), db.Asc("number"))
}

func startAttempt(tx *event.Tx, op *Operation) error {
	return attempts.Insert(tx.Tx, &Attempt{operationID: op.ID, Number: op.AttemptCount, StartedAt: tx.Now})
}

func endAttempt(tx *event.Tx, op *Operation, outcome Outcome, refusal value.UserErrors) error {
	var vendorCode *string
	if len(refusal) > 0 {
		vendorCode = refusal[0].VendorCode
	}
	err := tx.Exec(`UPDATE attempts SET ended_at = ?, outcome = ?, vendor_code = ? WHERE operation_id = ? AND number = ?`,
		tx.Now, outcome, vendorCode, op.ID, op.AttemptCount)
	if err != nil || outcome != OutcomeNotSent && outcome != OutcomeDenied {
		return err
	}
	// An outage causes many equal retries. Keep only the first and the latest.
	return tx.Exec(`DELETE FROM attempts WHERE operation_id = ? AND number = ? AND number > 1 AND outcome = ?`, op.ID, op.AttemptCount-1, outcome)
}

// storeVendorMessage stores the vendor's error text, which the task of a review shows.
func storeVendorMessage(tx *event.Tx, op *Operation, err error) error {
	failure, ok := errors.AsType[*connectors.Error](err)
	if !ok || failure.Message == "" {
		return nil
	}
	// The database refuses invalid text, which would lose the attempt's result.
	message := []rune(strings.ReplaceAll(failure.Message, "\x00", ""))
	return tx.Exec(`UPDATE attempts SET vendor_message = ? WHERE operation_id = ? AND number = ?`,
		value.MaskLongNumbers(string(message[:min(len(message), maxVendorMessage)])), op.ID, op.AttemptCount)
}

// clearVendorMessages removes the vendor's error texts from a write that has ended, since they can name a person.
func clearVendorMessages(tx *event.Tx, op *Operation) error {
	if !op.uncertain || !op.Status.Finished() {
		return nil
	}
	return tx.Exec(`UPDATE attempts SET vendor_message = NULL WHERE operation_id = ?`, op.ID)
}

func outcomeOf(err error) Outcome {
	if err == nil {
		return OutcomeAccepted
	}
	if _, ok := errors.AsType[value.UserErrors](err); ok {
		return OutcomeRefused
	}
	switch connectors.ClassOf(err) {
	case connectors.Refused:
		return OutcomeRefused
	case connectors.NotSent:
		return OutcomeNotSent
	case connectors.Denied:
		return OutcomeDenied
	default:
		return OutcomeUnknown
	}
}

// refusalOf converts a refusal to user errors. It is nil for any other error.
func refusalOf(op *Operation, err error) value.UserErrors {
	if refusal, ok := errors.AsType[value.UserErrors](err); ok {
		return refusal
	}
	if failure, ok := errors.AsType[*connectors.Error](err); ok && failure.Class == connectors.Refused {
		return value.RejectedBy(*op.Vendor, failure.Code, failure.Message)
	}
	return nil
}
