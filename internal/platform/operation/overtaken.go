package operation

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgReplaced = value.NewMessage("operation.replaced",
	"A later change has taken this request's place.", "Eine spätere Änderung hat diesen Auftrag ersetzt.")

// AskedAt returns when the request was made that staff are approving. It reports false for a new request.
func AskedAt(ctx context.Context) (time.Time, bool) {
	if approved := approvalOf(ctx); approved != nil {
		return approved.task.CreatedAt, true
	}
	return time.Time{}, false
}

// RefuseIfOvertaken refuses a request that has waited for staff if one of the mutations has since changed its
// subject. Use it for a request that replaces a value, and would bring back an outdated one.
func (r *Ruling) RefuseIfOvertaken(mutations ...string) error {
	if r.waited == nil {
		return nil
	}
	later, err := operations.Count(r.DB, db.And(
		db.Where("person_id = ? AND created_at > ?", r.waited.PersonID, r.waited.CreatedAt), db.In("kind", mutations),
		db.Where("passes_on OR (subject_id = ? AND phase <> ? AND status NOT IN (?, ?))", r.waited.SubjectID, phaseApproval, Failed, Cancelled)))
	if later > 0 {
		r.Fail(value.Conflict, "", msgReplaced)
	}
	return err
}
