package person

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// AddBankAccountInput is a further account.
type AddBankAccountInput struct {
	PersonID    value.ID
	BankAccount BankAccountInput
}

// AddBankAccount stores an account without using it for payments. If the person has it already,
// it keeps its id and mandate, and is valid again if it was ended.
func (s *Service) AddBankAccount(ctx context.Context, caller auth.Caller, in AddBankAccountInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "addBankAccount", Key: key, Input: in, Locks: in.BankAccount.locks()}
	return s.submit(ctx, request, in.PersonID, func(tx *event.Tx, check value.Check, p *Person) (Change, error) {
		account := in.BankAccount.Checked(check.At("bankAccount"), p)
		known, err := account.assignID(tx, check)
		if err != nil {
			return nil, err
		}
		if known != nil {
			account.Mandate, account.MandateUsedOn = known.Mandate, known.lastUse()
			account.stoppedByStaff = known.stoppedByStaff && known.ValidUntil == nil
		}
		return BankAccountAdded{account}, bankAccounts.Put(tx.Tx, account)
	})
}

// assignID gives an entered account the id of the person's account with the same IBAN, and returns that
// account. Otherwise it assigns a new id and checks the limit on accounts.
func (a *BankAccount) assignID(tx *event.Tx, check value.Check) (known *BankAccount, err error) {
	held, err := BankAccountsOf(tx, a.PersonID)
	a.ID, a.CreatedAt, a.ConfirmedAt = BankAccountPrefix.New(), tx.Now, &tx.Now
	for _, known := range held {
		if known.IBAN == a.IBAN {
			a.ID, a.CreatedAt = known.ID, known.CreatedAt
			return known, err
		}
	}
	checkCountLimit(check, len(held), "bankAccount")
	return nil, err
}

// EndBankAccountInput gives an account its last day.
type EndBankAccountInput struct {
	BankAccountID value.ID
	LastDay       value.Date
}

// EndBankAccount ends an account for all payments. Its mandate ends at once, since a debit
// that is approved today is collected days later.
func (s *Service) EndBankAccount(ctx context.Context, caller auth.Caller, in EndBankAccountInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "endBankAccount", Key: key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		account, err := NamedBankAccount(tx, caller, in.BankAccountID, "bankAccountId")
		if err != nil {
			return operation.Plan{}, err
		}
		check := value.NewCheck()
		check.NotPast("lastDay", in.LastDay, value.Today(tx.Now))
		// A later end would have the account debited for longer, without a mandate.
		if last := account.ValidUntil; last != nil && in.LastDay.After(*last) {
			check.Fail(value.Conflict, "lastDay", msgAccountEnded, last.String())
		}
		if err := check.Err(); err != nil {
			return operation.Plan{}, err
		}
		if err := endMandates(tx, db.Eq("id", account.ID), MandateRevoked, caller); err != nil {
			return operation.Plan{}, err
		}
		account.stoppedByStaff = account.stoppedByStaff || caller.IsStaff()
		ended := BankAccountEnded{Account: account, Mandate: account.Mandate}
		account.Mandate, account.MandateUsedOn, account.ValidUntil, account.ConfirmedAt = nil, nil, &in.LastDay, &tx.Now
		if err := bankAccounts.Update(tx.Tx, account); err != nil {
			return operation.Plan{}, err
		}
		return s.planFor(tx, account.PersonID, ended)
	})
}
