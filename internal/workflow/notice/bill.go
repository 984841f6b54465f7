package notice

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/bill"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
)

// billDrafts drafts the notice of a new bill. The bills of a first import have no event, and so no notice.
func (s *Service) billDrafts(ctx context.Context, e *event.Event) ([]draft, error) {
	b, err := bill.Find(s.db.Read(ctx), e.SubjectID)
	if b == nil {
		return nil, err
	}
	// The number, unlike the id, is the same when a bill is imported again after a restore.
	cause := "bill " + string(b.PersonID) + " " + b.Number
	return []draft{{kind: BillIssued, cause: cause, personID: b.PersonID, subjectID: b.ID, fields: func(l value.Language) fields {
		return fields{"number": b.Number, "amount": timeline.Amount(l, b.Amount), "date": formatDay(l, b.IssuedOn), "due_on": formatDay(l, b.DueOn)}
	}}}, nil
}
