package debit

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgWrongStatus = value.NewMessage("debit.wrongStatus",
	"This cannot be done to a debit that is {0}.", "Das ist bei einer Lastschrift im Status {0} nicht möglich.")

// submitForStaff records one write on a session, which its payer does not see.
func (s *Service) submitForStaff(ctx context.Context, request operation.Request, roles []auth.Role, id value.ID, write func(*event.Tx, *Session) (operation.Step, error)) (*operation.Operation, error) {
	return s.submit(ctx, request, roles, func(tx *event.Tx) (operation.Plan, error) {
		session, err := findForInput(tx, request.Caller, id)
		if err != nil {
			return operation.Plan{}, err
		}
		step, err := write(tx, session)
		plan := session.plan(step)
		plan.StaffOnly = true
		return plan, err
	})
}

// sendToSession makes a call whose answer does not include the session's new state, and then reads the session again.
func (s *Service) sendToSession(ctx context.Context, op *operation.Operation, call func(key string) error) (operation.Verdict, error) {
	session, err := s.storedSession(ctx, op.SubjectID)
	if err != nil {
		return operation.Undecided, err
	}
	if session.Status == Replaced {
		return operation.Undecided, value.Refuse(value.Conflict, sessionField, msgWrongStatus, string(Replaced))
	}
	if err := call(session.key); err != nil {
		return operation.Undecided, userError(err, "")
	}
	s.trySync(ctx, session.ID)
	return operation.Done, nil
}

// recheckSession is the Apply function of a write that uses sendToSession.
func recheckSession[In, Out any](tx *event.Tx, w *operation.Write[In, Out]) error {
	return markDue(tx, db.Eq("id", w.Op.SubjectID))
}

// fetchCurrent returns a write's session as Micropayment has it now. It stores nothing.
func (s *Service) fetchCurrent(ctx context.Context, id value.ID) (*Session, error) {
	session, err := sessions.Get(s.db.Read(ctx), id)
	if err != nil {
		return nil, err
	}
	return s.fetch(ctx, *session, true)
}

func lookUpVerdict(found bool) operation.Verdict {
	if found {
		return operation.Done
	}
	return operation.NotFound
}
