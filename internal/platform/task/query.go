package task

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Service reads tasks for staff. The operation engine decides them.
type Service struct{ db *db.DB }

// New returns the service.
func New(database *db.DB) *Service { return &Service{database} }

// Filter narrows a list of tasks. Fields that are nil match all, except Closed, which defaults to false.
type Filter struct {
	Closed        *bool
	Kind          []Kind
	PersonID      *value.ID
	SubjectID     *value.ID
	OperationID   *value.ID
	CreatedBefore *time.Time
	CreatedAfter  *time.Time
}

// List returns a page of tasks, oldest first.
func (s *Service) List(ctx context.Context, caller auth.Caller, filter Filter, page value.Page) (*value.Connection[*Task], error) {
	state := isOpen
	if value.OrZero(filter.Closed) {
		state = db.Where("closed_at IS NOT NULL")
	}
	var ofOperation db.Cond
	if id := filter.OperationID; id != nil {
		ofOperation = db.Within("operation_id", "operations", "id", db.Where("id = ? OR parent_id = ?", *id, *id))
	}
	return tasks.Page(ctx, s.db, db.And(
		caller.StaffOnly(), state, ofOperation,
		db.MaybeIn("kind", filter.Kind),
		db.Maybe("person_id = ?", filter.PersonID),
		db.Maybe("subject_id = ?", filter.SubjectID),
		db.Maybe("created_at < ?", filter.CreatedBefore),
		db.Maybe("created_at > ?", filter.CreatedAfter),
	), db.Asc("created_at"), page)
}

// OfPersons returns each person's open tasks, oldest first.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Task], error) {
	return db.PagesBy(ctx, s.db, tasks, "person_id", persons, db.And(caller.StaffOnly(), isOpen), db.Asc("created_at"), page)
}

// ByIDs returns those of the tasks that the caller may see.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Task, error) {
	return db.ByKeys(s.db.Read(ctx), tasks, ids, caller.StaffOnly())
}

// Get returns a task, or nil. It checks no caller.
func Get(r db.Reader, id value.ID) (*Task, error) { return tasks.Find(r, db.Eq("id", id)) }

// Find returns the open task with a cause, or nil.
func Find(r db.Reader, kind Kind, cause string) (*Task, error) {
	return tasks.Find(r, byCause(kind, cause), isOpen)
}

// OpenOn returns the open tasks about each of the subjects, oldest first.
func OpenOn(r db.Reader, subjects []value.ID) (map[value.ID][]*Task, error) {
	return db.GroupsBy(r, tasks, "subject_id", subjects, isOpen, db.Asc("created_at"))
}

// OpenOnAny returns the open tasks about the subjects that a subquery selects, oldest first.
func OpenOnAny(r db.Reader, subjects db.Subquery) ([]*Task, error) {
	return tasks.All(r, db.And(db.Among("subject_id", subjects), isOpen), db.Asc("created_at"))
}
