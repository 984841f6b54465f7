// Package event is the log of changes. A transaction writes its events and cache
// tags to it; every process tails it to wake subscribers and to invalidate its cache.
// Watchers, which turn each vendor's updates into events, get their leases here.
package event

import (
	"strconv"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Kind says what sort of object changed.
type Kind string

// The kinds of event.
const (
	PersonUpdated       Kind = "PERSON_UPDATED"
	ContractUpdated     Kind = "CONTRACT_UPDATED"
	ClaimUpdated        Kind = "CLAIM_UPDATED"
	CreditReportUpdated Kind = "CREDIT_REPORT_UPDATED"
	DebitSessionUpdated Kind = "DEBIT_SESSION_UPDATED"
	OperationUpdated    Kind = "OPERATION_UPDATED"
	TaskUpdated         Kind = "TASK_UPDATED"
	DeclarationUpdated  Kind = "DECLARATION_UPDATED"
)

const prefix value.Prefix = "evt"

// Event is one change to one object.
type Event struct {
	Kind      Kind
	SubjectID value.ID
	// PersonID is the subject's owner, if it has one.
	PersonID value.ID
	// Status is the subject's status at the time, if it has one.
	Status *string
	// StaffOnly hides the event from the customer whom it concerns.
	StaffOnly bool
	// About is the subject of the operation, in an OperationUpdated event. It is not stored.
	About value.ID

	// The log sets these. Actor and ActorRole are nil where no caller caused the change.
	Actor     *string
	ActorRole *auth.Role
	Position  int64
	At        time.Time
	log       *Log
}

// ID returns the event's id, which is unique even across restores of the database.
func (e *Event) ID() value.ID {
	if e.Position <= e.log.sealer.plainUntil {
		return prefix.ID(e.log.epoch + "." + strconv.FormatInt(e.Position, 10))
	}
	return prefix.ID(e.log.epoch + "." + e.log.sealer.seal(e.Position, [8]byte{}))
}

// Cursor is the place just after the event.
func (e *Event) Cursor() string { return e.log.CursorAt(e.Position) }

var events = db.NewTable("events", func(e *Event) []db.Column {
	return []db.Column{
		db.Col("position", &e.Position),
		db.Col("at", &e.At),
		db.Col("kind", &e.Kind),
		db.Col("subject_id", &e.SubjectID),
		db.Blank("person_id", &e.PersonID),
		db.Col("status", &e.Status),
		db.Col("staff_only", &e.StaffOnly),
		db.Col("caller", &e.Actor),
		db.Col("caller_role", &e.ActorRole),
	}
})

func (l *Log) setLog(read []*Event) {
	for _, e := range read {
		e.log = l
	}
}
