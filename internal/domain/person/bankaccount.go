package person

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// BankAccountPrefix marks bank accounts' ids.
const BankAccountPrefix value.Prefix = "bnk"

// BankAccount is one of a person's accounts.
type BankAccount struct {
	ID       value.ID
	PersonID value.ID
	Holder   *string
	IBAN     string
	BIC      *string
	BankDetails
	// Mandate is nil where the account may not be debited.
	Mandate *Mandate
	// MandateUsedOn is when the mandate was last debited or, for an imported one, seen in an export.
	MandateUsedOn *value.Date
	// ValidUntil is the last day of an account that has been ended.
	ValidUntil *value.Date
	// ConfirmedAt means the same as Person.ConfirmedAt.
	ConfirmedAt *time.Time
	CreatedAt   time.Time

	// stoppedByStaff says that staff ended the account or revoked its mandate, which only they undo.
	stoppedByStaff bool
}

// BankDetails are the fields that some vendors need in addition to an IBAN.
type BankDetails struct {
	BankName      *string `json:"bankName,omitzero"`
	BankCode      *string `json:"bankCode,omitzero"`
	AccountNumber *string `json:"accountNumber,omitzero"`
}

// Mandate is a payer's permission to collect direct debits.
type Mandate struct {
	Reference string     `json:"reference"`
	SignedOn  value.Date `json:"signedOn"`
}

// IsNode marks BankAccount as a value.Node.
func (*BankAccount) IsNode() {}

// MaskedIBAN is the IBAN for those who may not see it.
func (a *BankAccount) MaskedIBAN() string { return value.MaskIBAN(a.IBAN) }

var bankAccounts = db.NewTable("bank_accounts", func(a *BankAccount) []db.Column {
	return []db.Column{
		db.Col("id", &a.ID),
		db.Col("person_id", &a.PersonID),
		db.Col("holder", &a.Holder),
		db.Col("iban", &a.IBAN),
		db.Col("bic", &a.BIC),
		db.Col("bank_name", &a.BankName),
		db.Col("bank_code", &a.BankCode),
		db.Col("account_number", &a.AccountNumber),
		db.JSON("mandate", &a.Mandate),
		db.Col("mandate_used_on", &a.MandateUsedOn),
		db.Col("valid_until", &a.ValidUntil),
		db.Col("stopped_by_staff", &a.stoppedByStaff),
		db.Col("confirmed_at", &a.ConfirmedAt),
		db.Col("created_at", &a.CreatedAt),
	}
})

// withIBAN matches the accounts with an IBAN in its compact form. It is the only look-up by IBAN.
func withIBAN(iban string) db.Cond { return db.HashEq("iban", iban) }

// BankAccounts returns each person's accounts, oldest first.
func (s *Service) BankAccounts(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID][]*BankAccount, error) {
	return db.GroupsBy(s.db.Read(ctx), bankAccounts, "person_id", ids, caller.Owned("person_id"), db.Asc("created_at"))
}

// BankAccountsByIDs returns those of the accounts that the caller may see.
func (s *Service) BankAccountsByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*BankAccount, error) {
	return db.ByKeys(s.db.Read(ctx), bankAccounts, ids, caller.Owned("person_id"))
}

// BankAccount returns the person's own account with that id, or nil.
func (p *Person) BankAccount(r db.Reader, id value.ID) (*BankAccount, error) {
	return bankAccounts.Find(r, db.Eq("id", id), db.Eq("person_id", p.ID))
}

// LatestMandated returns the person's account whose mandate is newest, or nil if none has one.
func LatestMandated(r db.Reader, person value.ID) (latest *BankAccount, err error) {
	held, err := BankAccountsOf(r, person)
	for _, account := range held {
		if account.Mandate != nil && (latest == nil || !account.Mandate.SignedOn.Before(latest.Mandate.SignedOn)) {
			latest = account
		}
	}
	return latest, err
}

// NamedBankAccount returns the account that a field of a mutation's input names,
// or a user error if the caller may see none.
func NamedBankAccount(r db.Reader, caller auth.Caller, id value.ID, field string) (*BankAccount, error) {
	return findForInput(r, bankAccounts, caller, id, field)
}

// InsertBankAccount stores a new account as an import would.
func InsertBankAccount(tx *event.Tx, a *BankAccount) error {
	a.markUsedByExport(true, tx.Now)
	if a.Mandate != nil {
		if err := reserveReference(tx, a); err != nil {
			return err
		}
	}
	return bankAccounts.Insert(tx.Tx, a)
}

// BankAccountsOf returns a person's accounts, oldest first.
func BankAccountsOf(r db.Reader, person value.ID) ([]*BankAccount, error) {
	return bankAccounts.All(r, db.Eq("person_id", person), db.Asc("created_at"))
}
