package ledger

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const creditField = "creditId"

var (
	msgNoCredit      = value.NewMessage("account.noCredit", "Nothing was paid too much here.", "Hier wurde nichts zu viel gezahlt.")
	msgAssignTooMuch = value.NewMessage("account.assignTooMuch", "At most {0} can be assigned.", "Es können höchstens {0} zugeordnet werden.")
	msgCreditFirst   = value.NewMessage("account.creditFirst",
		"The debtor has paid, or is paying, money that is not assigned yet. It may be meant for this debt; assign it first.",
		"Der Schuldner hat Geld gezahlt oder angewiesen, das noch nicht zugeordnet ist. Es kann für diese Forderung bestimmt sein; bitte zuerst zuordnen.")
)

// AssignCreditInput moves a credit to a debt of the same person.
type AssignCreditInput struct {
	CreditID, DebtID value.ID
	Amount           *value.MoneyInput
}

// AssignCredit pays a debt from a credit. The payment is forwarded like any other.
func (s *Service) AssignCredit(ctx context.Context, caller auth.Caller, in AssignCreditInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	from, to := &debtRef{id: in.CreditID, field: creditField}, &debtRef{id: in.DebtID, field: debtField}
	request := operation.Request{Caller: caller, Mutation: "assignCredit", Key: key, Input: in, Before: func(ctx context.Context) error {
		if err := s.locateAndRefresh(caller, from)(ctx); err != nil {
			return err
		}
		return s.locateAndRefresh(caller, to)(ctx)
	}}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		if from.personID != to.personID {
			return plan, value.Refuse(value.Conflict, debtField, msgOtherOwes)
		}
		a, d, err := s.openDebt(tx, to, from.invoice)
		if err != nil {
			return plan, err
		}
		credit, err := a.find(tx, from)
		if err != nil {
			return plan, err
		}
		left := -credit.Open.Cents
		for _, session := range credit.debits {
			refunded, err := s.options.Debits.RefundsUnderWay(tx, session.ID)
			if err != nil {
				return plan, err
			}
			left -= refunded
		}
		cents, err := in.amountToAssign(left, credit, d)
		if err != nil {
			return plan, err
		}
		assignment := source{name: "assignment/" + entryPrefix.New().Unique(), vendor: credit.collector()}
		credit.post(assignment, Correction, cents, tx.Now)
		d.post(assignment, PaymentEntry, -cents, tx.Now)
		return operation.Plan{PersonID: d.PersonID, SubjectID: d.ID, StaffOnly: true}, s.saveChange(tx, a)
	})
}

// amountToAssign checks the request, and returns the cents to move. left is what remains of the credit.
func (in AssignCreditInput) amountToAssign(left int64, credit, d *Debt) (cents int64, err error) {
	if left <= 0 {
		return 0, value.Refuse(value.Conflict, creditField, msgNoCredit)
	}
	if credit.blocked() {
		return 0, refuse(creditField, beingClarified)
	}
	most, check := min(left, d.Open.Cents), value.NewCheck()
	if cents = most; in.Amount != nil {
		cents = check.Euros("amount", *in.Amount, 1).Cents
		check.That(cents <= most, "amount", msgAssignTooMuch, value.Euros(most).String())
	}
	return cents, cmp.Or(refuse(debtField, d.stageObstacle()), check.Err())
}

// checkNoCredit refuses while the person has money that is not assigned
// yet, since it may be meant for any of their debts.
func (a *account) checkNoCredit(field string) error {
	waiting := slices.ContainsFunc(a.debts, func(d *Debt) bool {
		return slices.ContainsFunc(d.payments, func(p *Payment) bool { return p.isCredit() && p.listed })
	})
	if waiting || slices.ContainsFunc(a.sessions, func(s *debit.Session) bool { return s.Prepayment && s.Status == debit.Approved }) {
		return value.Refuse(value.Conflict, field, msgCreditFirst)
	}
	return nil
}
