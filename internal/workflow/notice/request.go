package notice

import (
	"context"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/declaration"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
)

var unsuccessful = []operation.Status{operation.Failed, operation.Cancelled, operation.PartiallySucceeded}

// decisionDrafts tells a customer what staff have decided about their request.
func (s *Service) decisionDrafts(ctx context.Context, e *event.Event) ([]draft, error) {
	t, err := task.Get(s.db.Read(ctx), e.SubjectID)
	if t == nil || t.Kind != operation.CustomerRequest || t.Decision == nil {
		return nil, err
	}
	op, err := s.customerRequest(ctx, t.OperationID)
	switch {
	case op == nil:
		return nil, err
	case *t.Decision == task.Decline:
		return requestDraft(RequestDeclined, op, func(value.Language) string { return value.OrZero(t.Note) }), nil
	case op.Status == operation.Failed || op.Status == operation.Cancelled:
		return nil, nil // failureDrafts tells of that.
	default:
		return requestDraft(RequestApproved, op, func(value.Language) string { return "" }), nil
	}
}

// failureDrafts tells a customer about a failure that their mutation's response did not show.
func (s *Service) failureDrafts(ctx context.Context, e *event.Event) ([]draft, error) {
	if e.StaffOnly || !slices.Contains(unsuccessful, operation.Status(value.OrZero(e.Status))) {
		return nil, nil
	}
	op, err := s.customerRequest(ctx, e.SubjectID)
	if op == nil || op.ParentID != "" || !slices.Contains(unsuccessful, op.Status) {
		return nil, err
	}
	// What staff declined has its own notice, and a step that the customer cannot see has no error here.
	faults := slices.DeleteFunc(slices.Clone(op.Errors), func(fault value.UserError) bool { return fault.Code == value.Declined })
	if len(faults) == 0 && (len(op.Errors) > 0 || op.Status == operation.PartiallySucceeded) {
		return nil, nil
	}
	if late, err := s.endedLate(s.db.Read(ctx), op); !late {
		return nil, err
	}
	return requestDraft(RequestFailed, op, func(l value.Language) string {
		var reasons []string
		for _, fault := range faults {
			reasons = append(reasons, fault.Key.In(l, fault.Args...))
		}
		return strings.Join(slices.Compact(reasons), " ")
	}), nil
}

// customerRequest returns the operation if a customer requested it, and otherwise nil.
// Declarations are left out, since they are valid even if their write fails.
func (s *Service) customerRequest(ctx context.Context, id value.ID) (*operation.Operation, error) {
	found, err := s.options.Operations.ByIDs(ctx, auth.Gateway, []value.ID{id})
	op := found[id]
	if op == nil || op.RequestedAs != auth.Customer || op.PersonID == "" || op.SubjectID.Prefix() == declaration.Prefix {
		return nil, err
	}
	return op, nil
}

// endedLate reports whether the mutation had answered before its operation ended. It
// answers when its time is up, or when a write waits for staff, a retry or a look-up.
func (s *Service) endedLate(r db.Reader, op *operation.Operation) (bool, error) {
	if op.UpdatedAt.Sub(op.CreatedAt) >= s.options.WriteWait {
		return true, nil
	}
	waits, err := db.Value[int](r, `SELECT COUNT(*) FROM operations WHERE (id = ? OR parent_id = ?)
		AND (attempt > 1 OR uncertain OR (attempt = 0 AND vendor IS NOT NULL) OR EXISTS (SELECT 1 FROM tasks WHERE operation_id = operations.id AND kind = ?))`,
		op.ID, op.ID, operation.CustomerRequest)
	return waits > 0, err
}

func requestDraft(kind Kind, op *operation.Operation, reason func(value.Language) string) []draft {
	return []draft{{kind: kind, cause: string(kind) + " " + string(op.ID), personID: op.PersonID, subjectID: op.ID, verifiedOnly: kind == RequestFailed, fields: func(l value.Language) fields {
		return fields{"request": timeline.RequestName(l, op.Kind), "requested_at": formatTime(l, op.CreatedAt), "reason": reason(l)}
	}}}
}

func signUpDraft(p *person.Person, decided person.SignUpDecided) draft {
	kind := RequestDeclined
	if decided.Approved {
		kind = RequestApproved
	}
	return draft{kind: kind, cause: string(kind) + " " + string(p.ID), personID: p.ID, subjectID: p.ID, fields: func(l value.Language) fields {
		return fields{"request": timeline.RequestName(l, "registerMe"), "requested_at": formatTime(l, p.CreatedAt), "reason": value.OrZero(decided.Note)}
	}}
}
