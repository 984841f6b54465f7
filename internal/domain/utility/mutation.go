package utility

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// mutation is a request to one of this package's mutations.
type mutation struct {
	name, key string
	caller    auth.Caller
	// forStaff says that the mutation, or a field that was given, is not for customers.
	forStaff bool
}

// submit records a mutation, unless plan has reported an error to its check.
func submit[Input any](ctx context.Context, s *Service, m mutation, in Input, plan func(*event.Tx, value.Check) (operation.Plan, error)) (*operation.Operation, error) {
	if m.forStaff {
		if err := m.caller.Require(auth.Agent); err != nil {
			return nil, err
		}
	}
	if err := s.Configured(); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: m.caller, Mutation: m.name, Key: m.key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		check := value.NewCheck()
		planned, err := plan(tx, check)
		if err != nil {
			return planned, err
		}
		return planned, check.Err()
	})
}

func planOf(personID, subjectID value.ID, step operation.Step) operation.Plan {
	return operation.Plan{PersonID: personID, SubjectID: subjectID, StaffOnly: step.StaffOnly, Steps: asSteps(step)}
}

// findForInput returns the visible row that a field of a mutation's input names, or a user error.
func findForInput[T any](r db.Reader, table *db.Table[T], id value.ID, visible db.Cond, field string) (*T, error) {
	row, err := table.Find(r, db.Eq("id", id), visible)
	if row == nil {
		return nil, cmp.Or[error](err, value.Missing(field))
	}
	return row, nil
}

func reportMissing(check value.Check, field string) {
	check.Fail(value.NotFound, field, value.Missing(field)[0].Key)
}

func dateOf(day *value.Date) schleupen.Date { return schleupen.Date(value.OrZero(day)) }

func byCustomer(op *operation.Operation) bool { return op.RequestedAs == auth.Customer }
