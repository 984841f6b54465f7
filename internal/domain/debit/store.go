package debit

import (
	"cmp"
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var sessions = db.NewTable("debit_sessions", func(s *Session) []db.Column {
	return []db.Column{
		db.Col("id", &s.ID),
		db.Col("person_id", &s.PersonID),
		db.Blank("bank_account_id", &s.BankAccountID),
		db.JSON("mandate", &s.Mandate),
		db.Col("reference", &s.Reference),
		db.Blank("vendor_key", &s.key),
		db.Col("mark", &s.mark),
		db.Col("status", &s.Status),
		db.Col("requested_amount", &s.RequestedAmount),
		db.Col("amount", &s.Amount.Cents),
		db.Col("currency", &s.Amount.Currency),
		db.Col("open_amount", &s.openCents),
		db.JSON("details", &s.Details),
		db.JSON("transactions", &s.Transactions),
		db.Col("as_of", &s.AsOf),
		db.Col("created_at", &s.CreatedAt),
		db.Col("month", &s.month),
		db.Col("returned_at", &s.returnedAt),
		db.Col("check_at", &s.checkAt),
		db.Col("failures", &s.failures),
		db.Col("revision", &s.revision),
		db.Blank("debt_id", &s.DebtID),
		db.Col("prepayment", &s.Prepayment),
		db.Col("approved_at", &s.approvedAt),
	}
})

// Find returns a session, or nil. It does no access check.
func Find(r db.Reader, id value.ID) (*Session, error) { return sessions.Find(r, db.Eq("id", id)) }

// ByIDs is Find for several sessions.
func ByIDs(r db.Reader, ids []value.ID) (map[value.ID]*Session, error) {
	return db.ByKeys(r, sessions, ids, db.Cond{})
}

// Insert stores a session that exists at Micropayment, without an event. It is
// first checked at the given time.
func Insert(tx *event.Tx, s *Session, checkAt time.Time) error {
	s.checkAt = &checkAt
	return insert(tx, s)
}

func insert(tx *event.Tx, s *Session) error {
	s.key, s.month = s.Reference, value.Today(s.CreatedAt).YearMonth().String()
	s.recordApproval(s.CreatedAt)
	return sessions.Insert(tx.Tx, s)
}

// save stores a change that clients can see.
func save(tx *event.Tx, s *Session) error {
	emitUpdate(tx, s)
	return saveWithoutEvent(tx, s)
}

func saveWithoutEvent(tx *event.Tx, s *Session) error {
	s.revision++
	s.recordApproval(tx.Now)
	return sessions.Update(tx.Tx, s)
}

func (s *Session) recordApproval(at time.Time) {
	if s.approvedAt.IsZero() && (s.Status == Approved || s.Status.Presented()) {
		s.approvedAt = at
	}
}

func emitUpdate(tx *event.Tx, s *Session) {
	tx.Emit(event.Event{Kind: event.DebitSessionUpdated, SubjectID: s.ID, PersonID: s.PersonID, Status: new(string(s.Status))})
}

// findForInput returns the session that a mutation's input names, or a user error if
// the caller may see none.
func findForInput(r db.Reader, caller auth.Caller, id value.ID) (*Session, error) {
	session, err := sessions.Find(r, db.Eq("id", id), caller.Owned("person_id"))
	if session == nil {
		return nil, cmp.Or[error](err, value.Missing(sessionField))
	}
	return session, nil
}

const sessionField = "debitSessionId"

// storedSession returns the session of a write. It is missing only after a reset of the test data.
func (s *Service) storedSession(ctx context.Context, id value.ID) (*Session, error) {
	return findForInput(s.db.Read(ctx), auth.Gateway, id)
}

// advanceStatus sets the status of an unconfirmed session, unless a notification has done so
// already, and makes it due for a check.
func advanceStatus(tx *event.Tx, id value.ID, to Status) error {
	session, err := sessions.Find(tx, db.Eq("id", id), db.In("status", []Status{Pending, AwaitingApproval}))
	if session != nil {
		session.setStatus(to)
		err = save(tx, session)
	}
	if err != nil {
		return err
	}
	return markDue(tx, db.Eq("id", id))
}
