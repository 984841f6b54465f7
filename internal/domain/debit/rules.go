package debit

import (
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// limitPeriod is the time over which a customer's own debits are added up.
const limitPeriod = 30 * day

var msgOverLimit = value.NewMessage("debit.overLimit",
	"Your own debits are limited to {0} in 30 days, of which {1} is left. Invoices and other open debts can still be paid.",
	"Eigene Lastschriften sind auf {0} in 30 Tagen begrenzt; davon sind {1} übrig. Rechnungen und andere offene Beträge können Sie weiterhin bezahlen.")

func (s *Service) registerRules() {
	operation.Admit(s.engine, "createDebitSession", s.Create, func(r *operation.Ruling, in CreateInput) error {
		return s.checkLimit(r, "amount", "", value.NewCheck().Euros("", in.Amount, 1))
	})
	operation.Admit(s.engine, "approveDebitSession", s.Approve, func(r *operation.Ruling, in ApproveInput) error {
		session, err := findForInput(r.DB, r.Caller, in.DebitSessionID)
		if err != nil || !session.Prepayment {
			return err
		}
		return s.checkLimit(r, sessionField, session.ID, session.Amount)
	})
}

// checkLimit enforces the limit on a customer's own debits. Debits that await approval count however old they are, so
// that none can be saved up. Returned ones count too, since returns are what the limit guards against.
func (s *Service) checkLimit(r *operation.Ruling, field string, except value.ID, amount value.Money) error {
	used, err := db.Value[int64](r.DB, `SELECT CAST(COALESCE(SUM(amount), 0) AS BIGINT) FROM debit_sessions
		WHERE person_id = ? AND id <> ? AND prepayment AND status <> ? AND (status IN (?, ?) OR approved_at > ?)`,
		r.Caller.PersonID, except, Failed, Pending, AwaitingApproval, s.db.Now().Add(-limitPeriod))
	left := value.Euros(max(0, s.customerLimit.Cents-used))
	r.That(amount.Cents <= left.Cents, field, msgOverLimit, s.customerLimit.String(), left.String())
	return err
}
