// Package task is the list of everything that waits for staff. A task opens in the
// transaction that causes it, and closes when staff decide it or its cause is gone.
package task

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefix marks tasks' ids.
const Prefix value.Prefix = "tsk"

// Decision is what staff can decide about a task.
type Decision string

// The decisions.
const (
	Approve Decision = "APPROVE"
	Decline Decision = "DECLINE"
	Done    Decision = "DONE"
)

// Kind is a value of the schema's TaskKind. It is stored, so a released one never changes.
type Kind string

var decisions = map[Kind][]Decision{}

// NewKind declares a kind with the decisions that it allows; call it from a package-level
// variable. A task of a kind that allows none closes only when its cause is gone.
func NewKind(name string, allowed ...Decision) Kind {
	if _, taken := decisions[Kind(name)]; taken {
		panic("task kind declared twice: " + name)
	}
	decisions[Kind(name)] = allowed
	return Kind(name)
}

// Kinds returns all that are declared, in order.
func Kinds() []Kind { return slices.Sorted(maps.Keys(decisions)) }

// Reason is a part of a task's text: what happened, or what to do. It is kept as
// a key with arguments, so that each reader gets it in their own language.
type Reason struct {
	Key  value.Message `json:"key"`
	Args []string      `json:"args,omitempty"`
}

// Because returns the text of a task that has one reason.
func Because(message value.Message, args ...string) []Reason { return []Reason{{message, args}} }

// Equal reports whether two reasons say the same.
func (r Reason) Equal(other Reason) bool {
	return r.Key == other.Key && slices.Equal(r.Args, other.Args)
}

// Task is one thing that waits, or waited, for staff.
type Task struct {
	Kind Kind
	// Cause names the occurrence within the kind, such as an id. It holds no personal data.
	Cause   string
	Reasons []Reason
	// PersonID, SubjectID and OperationID are set where the task concerns one.
	PersonID, SubjectID, OperationID value.ID

	// Open and Close set these. Decision, DecidedBy and Note are nil unless staff closed it.
	ID        value.ID
	CreatedAt time.Time
	ClosedAt  *time.Time
	Decision  *Decision
	DecidedBy *string
	Note      *string
}

// IsNode marks Task as a value.Node.
func (*Task) IsNode() {}

// Text returns the task's text in the request's language.
func (t *Task) Text(ctx context.Context) string {
	sentences := make([]string, len(t.Reasons))
	for i, reason := range t.Reasons {
		sentences[i] = reason.Key.In(value.LanguageOf(ctx), reason.Args...)
	}
	return strings.Join(sentences, " ")
}

// Decisions returns the decisions that the task allows now.
func (t *Task) Decisions() []Decision {
	if t.ClosedAt != nil {
		return nil
	}
	return decisions[t.Kind]
}

var tasks = db.NewTable("tasks", func(t *Task) []db.Column {
	return []db.Column{
		db.Col("id", &t.ID),
		db.Col("kind", &t.Kind).Fixed(),
		db.Col("cause", &t.Cause).Fixed(),
		db.JSON("reasons", &t.Reasons),
		db.Blank("person_id", &t.PersonID).Fixed(),
		db.Blank("subject_id", &t.SubjectID).Fixed(),
		db.Blank("operation_id", &t.OperationID).Fixed(),
		db.Col("created_at", &t.CreatedAt).Fixed(),
		db.Col("closed_at", &t.ClosedAt),
		db.Col("decision", &t.Decision),
		db.Col("decided_by", &t.DecidedBy),
		db.Col("note", &t.Note),
	}
})

var isOpen = db.Where("closed_at IS NULL")

func byCause(kind Kind, cause string) db.Cond {
	return db.Where("kind = ? AND cause = ?", kind, cause)
}

// Open opens a task, or updates the text of the open one with the same cause. A task that staff
// have decided stays closed, so a watcher can safely report its cause again.
func Open(tx *event.Tx, t Task) error {
	known, err := tasks.Find(tx, byCause(t.Kind, t.Cause), db.Where("closed_at IS NULL OR decision IS NOT NULL"))
	switch {
	case err != nil:
		return err
	case known == nil:
		t.ID, t.CreatedAt = Prefix.New(), tx.Now
		emit(tx, &t)
		return tasks.Insert(tx.Tx, &t)
	case known.ClosedAt != nil || slices.EqualFunc(known.Reasons, t.Reasons, Reason.Equal):
		return nil
	default:
		known.Reasons = t.Reasons
		emit(tx, known)
		return tasks.Update(tx.Tx, known)
	}
}

// Close closes the open task with a cause, if there is one, because that cause is gone.
func Close(tx *event.Tx, kind Kind, cause string) error {
	t, err := Find(tx, kind, cause)
	if t == nil {
		return err
	}
	return t.close(tx)
}

// Decide closes the task with the decision of a member of staff.
func (t *Task) Decide(tx *event.Tx, decision Decision, login string, note *string) error {
	t.Decision, t.DecidedBy, t.Note = &decision, &login, note
	return t.close(tx)
}

func (t *Task) close(tx *event.Tx) error {
	t.ClosedAt = &tx.Now
	emit(tx, t)
	return tasks.Update(tx.Tx, t)
}

func emit(tx *event.Tx, t *Task) {
	status := "OPEN"
	if t.ClosedAt != nil {
		status = "CLOSED"
	}
	tx.Emit(event.Event{Kind: event.TaskUpdated, SubjectID: t.ID, PersonID: t.PersonID, Status: &status, StaffOnly: true})
}
