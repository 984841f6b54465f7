package person

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const pastMandatePrefix value.Prefix = "mdt"

var (
	msgAccountEnded  = value.NewMessage("mandate.accountEnded", "This account was ended as of {0}.", "Dieses Konto wurde zum {0} beendet.")
	msgReferenceUsed = value.NewMessage("mandate.referenceUsed",
		"Another mandate of this person has or had this reference. A new mandate needs a new one.",
		"Diese Referenz gehört oder gehörte zu einem anderen Mandat dieser Person. Ein neues Mandat braucht eine neue.")
)

// MandateEnding is the reason why a mandate ended.
type MandateEnding string

// The endings.
const (
	MandateRevoked    MandateEnding = "REVOKED"
	MandateSuperseded MandateEnding = "SUPERSEDED"
	MandateUsedUp     MandateEnding = "USED_UP"
)

// PastMandate is the record of a mandate that has ended. A payer can dispute a
// debit for 13 months, so it outlasts its account.
type PastMandate struct {
	id            value.ID
	personID      value.ID
	BankAccountID value.ID
	iban          string
	Mandate
	Ending  MandateEnding
	EndedAt time.Time
	// EndedBy is the login of whoever ended it.
	EndedBy string
}

// MaskedIBAN returns the masked IBAN of the mandate's account.
func (m *PastMandate) MaskedIBAN() string { return value.MaskIBAN(m.iban) }

var pastMandates = db.NewTable("past_mandates", func(m *PastMandate) []db.Column {
	return []db.Column{
		db.Col("id", &m.id),
		db.Col("person_id", &m.personID),
		db.Col("bank_account_id", &m.BankAccountID),
		db.Col("iban", &m.iban),
		db.Col("reference", &m.Reference),
		db.Col("signed_on", &m.SignedOn),
		db.Col("ending", &m.Ending),
		db.Col("ended_at", &m.EndedAt),
		db.Col("ended_by", &m.EndedBy),
	}
})

// PastMandates returns each person's mandates that have ended, the latest first.
func (s *Service) PastMandates(ctx context.Context, caller auth.Caller, ids []value.ID, page value.Page) (map[value.ID]*value.Connection[*PastMandate], error) {
	return db.PagesBy(ctx, s.db, pastMandates, "person_id", ids, caller.Owned("person_id"), db.Desc("ended_at"), page)
}

// RecordMandateInput is a mandate for an account that is known already.
type RecordMandateInput struct {
	BankAccountID value.ID
	Mandate       MandateInput
}

// RecordMandate gives an account a mandate, in place of any that it has.
func (s *Service) RecordMandate(ctx context.Context, caller auth.Caller, in RecordMandateInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "recordMandate", Key: key, Input: in}
	return s.changeMandate(ctx, request, in.BankAccountID, func(tx *event.Tx, account *BankAccount) (Change, error) {
		check := value.NewCheck()
		mandate := in.Mandate.checkedFor(caller, check.At("mandate"), value.Today(tx.Now))
		if err := check.Err(); err != nil {
			return nil, err
		}
		if account.ValidUntil != nil {
			return nil, value.Refuse(value.Conflict, "bankAccountId", msgAccountEnded, account.ValidUntil.String())
		}
		if account.Mandate != nil && *account.Mandate == *mandate {
			return nil, nil
		}
		if holds, ended, err := referenceUse(tx, account.PersonID, mandate.Reference); holds || ended || err != nil {
			return nil, cmp.Or(err, referenceUsed())
		}
		resumes, err := resumesDebits(tx, account)
		if err != nil {
			return nil, err
		}
		change := MandateRecorded{Account: account, Previous: account.Mandate, Resumes: resumes}
		account.Mandate, account.MandateUsedOn, account.stoppedByStaff = mandate, nil, false
		if err := reserveReference(tx, account); err != nil {
			return nil, err
		}
		return change, endMandates(tx, db.Eq("id", account.ID), MandateSuperseded, caller)
	})
}

// resumesDebits computes MandateRecorded.Resumes. Call it before the new mandate is stored.
func resumesDebits(r db.Reader, account *BankAccount) (bool, error) {
	if paying, err := LatestMandated(r, account.PersonID); paying != nil || err != nil {
		return false, err
	}
	past, err := pastMandates.All(r, db.And(db.Eq("person_id", account.PersonID), db.Eq("bank_account_id", account.ID)), db.Desc("ended_at"))
	return len(past) > 0 && past[0].Ending == MandateRevoked, err
}

// RevokeMandateInput names the account that may no longer be debited.
type RevokeMandateInput struct{ BankAccountID value.ID }

// RevokeMandate ends an account's mandate. Debits under it that are not yet
// approved can no longer be.
func (s *Service) RevokeMandate(ctx context.Context, caller auth.Caller, in RevokeMandateInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "revokeMandate", Key: key, Input: in}
	return s.changeMandate(ctx, request, in.BankAccountID, func(tx *event.Tx, account *BankAccount) (Change, error) {
		if account.Mandate == nil {
			return nil, value.Refuse(value.Conflict, "bankAccountId", msgNoMandate)
		}
		change := MandateEnded{Account: account, Mandate: *account.Mandate}
		account.Mandate, account.MandateUsedOn, account.stoppedByStaff = nil, nil, caller.IsStaff()
		return change, endMandates(tx, db.Eq("id", account.ID), MandateRevoked, caller)
	})
}

// UseUpMandate ends a mandate whose last debit has been approved, if the account still has it.
func UseUpMandate(tx *event.Tx, accountID value.ID, mandate Mandate) error {
	account, err := bankAccounts.Find(tx, db.Eq("id", accountID))
	if account == nil || value.OrZero(account.Mandate) != mandate {
		return err
	}
	Changed(tx, account.PersonID)
	return endMandates(tx, db.Eq("id", accountID), MandateUsedUp, auth.Gateway)
}

// changeMandate runs apply on an account and stores the result. A nil Change means that nothing changed.
func (s *Service) changeMandate(ctx context.Context, request operation.Request, accountID value.ID, apply func(*event.Tx, *BankAccount) (Change, error)) (*operation.Operation, error) {
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		account, err := NamedBankAccount(tx, request.Caller, accountID, "bankAccountId")
		if err != nil {
			return operation.Plan{}, err
		}
		change, err := apply(tx, account)
		if change == nil || err != nil {
			return operation.Plan{PersonID: account.PersonID, SubjectID: account.PersonID}, err
		}
		account.ConfirmedAt = &tx.Now
		if err := bankAccounts.Update(tx.Tx, account); err != nil {
			return operation.Plan{}, err
		}
		return s.planFor(tx, account.PersonID, change)
	})
}

// supersedeMandates ends a person's other mandates in favour of the account's. known is the account's previous state, or
// nil. An active mandate may move to another account, but an ended one cannot be used again.
func supersedeMandates(tx *event.Tx, account, known *BankAccount, by auth.Caller) error {
	holds, ended, err := referenceUse(tx, account.PersonID, account.Mandate.Reference)
	if ended && !holds || err != nil {
		return cmp.Or(err, referenceUsed())
	}
	superseded := db.Eq("person_id", account.PersonID)
	if known != nil && value.OrZero(known.Mandate) == *account.Mandate {
		superseded = db.And(superseded, db.Where("id <> ?", known.ID))
	}
	if err := reserveReference(tx, account); err != nil {
		return err
	}
	return endMandates(tx, superseded, MandateSuperseded, by)
}

// endMandates moves the mandates of the matching accounts to past_mandates.
func endMandates(tx *event.Tx, accounts db.Cond, ending MandateEnding, by auth.Caller) error {
	matching, err := bankAccounts.All(tx, accounts, db.Asc("created_at"))
	for _, account := range matching {
		if account.Mandate == nil {
			continue
		}
		past := &PastMandate{pastMandatePrefix.New(), account.PersonID, account.ID, account.IBAN, *account.Mandate, ending, tx.Now, by.Login()}
		if err := pastMandates.Insert(tx.Tx, past); err != nil {
			return err
		}
		if err := task.Close(tx, sharedReferenceTask, string(account.ID)); err != nil {
			return err
		}
		account.Mandate, account.MandateUsedOn = nil, nil
		if err := bankAccounts.Update(tx.Tx, account); err != nil {
			return err
		}
	}
	return err
}

// referenceUse reports whether a person has an active mandate with a reference, and whether they have an ended one.
func referenceUse(r db.Reader, personID value.ID, reference string) (holds, ended bool, err error) {
	accounts, err := BankAccountsOf(r, personID)
	if err != nil {
		return false, false, err
	}
	holds = slices.ContainsFunc(accounts, func(a *BankAccount) bool { return strings.EqualFold(value.OrZero(a.Mandate).Reference, reference) })
	past, err := pastMandates.Find(r, db.Eq("person_id", personID), db.Eq("UPPER(reference)", referenceKey(reference)))
	return holds, past != nil, err
}

func referenceUsed() error {
	return value.Refuse(value.Conflict, "mandate.reference", msgReferenceUsed)
}
