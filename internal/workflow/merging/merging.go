// Package merging merges two persons: a duplicate's logins, contracts, debts and history go to the person who stays.
package merging

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgSame       = value.NewMessage("merge.same", "Name two different persons.", "Bitte zwei verschiedene Personen angeben.")
	msgUnverified = value.NewMessage("merge.unverified", "The person who stays must be verified.", "Die Person, die bleibt, muss geprüft sein.")
	msgUnlike     = value.NewMessage("merge.unlike",
		"The two differ in kind or date of birth. If they are one person, correct that first.",
		"Die beiden unterscheiden sich in Art oder Geburtsdatum. Wenn es eine Person ist, bitte das zuerst berichtigen.")
	msgPlannedMove = value.NewMessage("merge.plannedMove",
		"The duplicate has a move planned. Wait for its day, or change the address now.",
		"Für das Duplikat ist ein Umzug geplant. Bitte den Tag abwarten oder die Anschrift jetzt ändern.")
	msgUnderWay = value.NewMessage("merge.underWay",
		"The operation {0} has not ended. Wait for it, or cancel or settle it.",
		"Der Vorgang {0} ist nicht abgeschlossen. Bitte abwarten, abbrechen oder klären.")
)

// Service merges persons.
type Service struct {
	db      *db.DB
	engine  *operation.Engine
	persons *person.Service
	logins  *login.Service
}

// New returns the service, which also moves the records of a sign-up that is dropped.
func New(database *db.DB, engine *operation.Engine, persons *person.Service, logins *login.Service) *Service {
	s := &Service{database, engine, persons, logins}
	persons.RetireWith(s.moveRecords)
	return s
}

// MergePersonsInput names a duplicate and the person who stays.
type MergePersonsInput struct{ DuplicateID, PersonID value.ID }

// Merge merges a duplicate into a person, in one transaction. No vendor has a call for
// that, so staff get a task for each vendor that is affected.
func (s *Service) Merge(ctx context.Context, caller auth.Caller, in MergePersonsInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "mergePersons", Key: key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		plan, check := operation.Plan{PersonID: in.PersonID, SubjectID: in.PersonID, StaffOnly: true}, value.NewCheck()
		if err := tx.LockAll(); err != nil {
			return plan, err
		}
		stays, err := person.Named(tx, caller, in.PersonID, "personId")
		if err := check.Adopt(err); err != nil {
			return plan, err
		}
		duplicate, err := person.Named(tx, caller, in.DuplicateID, "duplicateId")
		if err := cmp.Or(check.Adopt(err), check.Err()); err != nil {
			return plan, err
		}
		if err := checkPair(tx, duplicate, stays); err != nil {
			return plan, err
		}
		return plan, s.merge(tx, duplicate, stays)
	})
}

// checkPair refuses two persons who cannot be merged now.
func checkPair(r db.Reader, duplicate, stays *person.Person) error {
	born, otherBorn := duplicate.DateOfBirth, stays.DateOfBirth
	switch {
	case duplicate.ID == stays.ID:
		return value.Refuse(value.Invalid, "duplicateId", msgSame)
	case !stays.Verified():
		return value.Refuse(value.Conflict, "personId", msgUnverified)
	case !duplicate.Verified():
	case duplicate.Kind != nil && stays.Kind != nil && *duplicate.Kind != *stays.Kind, born != nil && otherBorn != nil && *born != *otherBorn:
		return value.Refuse(value.Conflict, "duplicateId", msgUnlike)
	}
	planned, err := db.Value[int](r, `SELECT COUNT(*) FROM planned_addresses WHERE person_id = ?`, duplicate.ID)
	if planned > 0 || err != nil {
		return cmp.Or[error](err, value.Refuse(value.Conflict, "duplicateId", msgPlannedMove))
	}
	// A write looks its person's key up when it is sent, and would reach another record.
	underWay, err := operation.UnderWay(r, []value.ID{duplicate.ID, stays.ID})
	if writes := slices.Concat(underWay[duplicate.ID], underWay[stays.ID]); len(writes) > 0 {
		return value.Refuse(value.Conflict, "", msgUnderWay, string(writes[0].ID))
	}
	return err
}

func (s *Service) merge(tx *event.Tx, duplicate, stays *person.Person) error {
	// What a sign-up said about itself was never checked, so none of that is taken over.
	if duplicate.Verified() {
		if err := openVendorTasks(tx, duplicate, stays); err != nil {
			return err
		}
		if err := stays.Absorb(tx, duplicate); err != nil {
			return err
		}
	}
	if err := s.logins.Move(tx, duplicate.ID, stays); err != nil {
		return err
	}
	debit.Forget(tx, duplicate.ID)
	debit.Forget(tx, stays.ID)
	return s.persons.Retire(tx, duplicate, stays.ID)
}
