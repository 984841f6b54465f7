// Package audit keeps the trail of who wrote what, and of which staff read a
// credit report, a full IBAN or a person's export. An entry holds ids, never values.
package audit

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const prefix value.Prefix = "aud"

// Action is what a caller did.
type Action string

// The actions.
const (
	Write            Action = "WRITE"
	ReadCreditReport Action = "READ_CREDIT_REPORT" //nolint:gosec // An action's name.
	ReadIBAN         Action = "READ_IBAN"
	ExportPerson     Action = "EXPORT_PERSON"
)

// Outcome says whether the gateway accepted the action.
type Outcome string

// The outcomes.
const (
	Accepted Outcome = "ACCEPTED"
	Refused  Outcome = "REFUSED"
	Failed   Outcome = "FAILED"
)

// Entry is one line of the trail.
type Entry struct {
	ID     value.ID
	At     time.Time
	Action Action
	// Field is the schema's, such as "Mutation.changeAddress".
	Field   string
	Outcome Outcome
	// RequestedBy is the caller's login, and RequestedAs their role.
	RequestedBy string
	RequestedAs auth.Role
	Object
	OperationID value.ID
}

// Object is what was written or read, and whose it is. Either can be unknown.
type Object struct{ PersonID, SubjectID value.ID }

// NewEntry returns an accepted action.
func NewEntry(caller auth.Caller, action Action, field string, object Object) *Entry {
	return &Entry{
		ID: prefix.New(), Action: action, Field: field, Outcome: Accepted,
		RequestedBy: caller.Login(), RequestedAs: caller.Role, Object: object,
	}
}

// Store adds the entry to the trail, or brings it up to date there.
func (e *Entry) Store(tx *db.Tx) error {
	if e.At.IsZero() {
		e.At = tx.Now
	}
	return entries.Put(tx, e)
}

var entries = db.NewTable("audit_entries", func(e *Entry) []db.Column {
	return []db.Column{
		db.Col("id", &e.ID),
		db.Col("at", &e.At),
		db.Col("action", &e.Action),
		db.Col("field", &e.Field),
		db.Col("outcome", &e.Outcome),
		db.Col("caller", &e.RequestedBy),
		db.Col("caller_role", &e.RequestedAs),
		db.Blank("person_id", &e.PersonID),
		db.Blank("subject_id", &e.SubjectID),
		db.Blank("operation_id", &e.OperationID),
	}
})

// Trail writes and reads the entries.
type Trail struct{ db *db.DB }

// New returns the trail of a database.
func New(database *db.DB) *Trail { return &Trail{database} }

// Filter narrows the trail. Fields that are nil match all.
type Filter struct {
	Action      []Action
	Outcome     []Outcome
	Field       []string
	RequestedBy *string
	PersonID    *value.ID
	SubjectID   *value.ID
	From        *time.Time
	Before      *time.Time
}

// List returns a page of entries to an admin, newest first.
func (t *Trail) List(ctx context.Context, caller auth.Caller, filter Filter, page value.Page) (*value.Connection[*Entry], error) {
	if err := caller.Require(auth.Admin); err != nil {
		return nil, err
	}
	return entries.Page(ctx, t.db, db.And(
		db.MaybeIn("action", filter.Action),
		db.MaybeIn("outcome", filter.Outcome),
		db.MaybeIn("field", filter.Field),
		db.Maybe("caller = ?", filter.RequestedBy),
		db.Maybe("person_id = ?", filter.PersonID),
		db.Maybe("subject_id = ?", filter.SubjectID),
		db.Maybe("at >= ?", filter.From),
		db.Maybe("at < ?", filter.Before),
	), db.Desc("at"), page)
}
