package person

import (
	"cmp"
	"context"
	"regexp"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxHolder is SEPA's limit for a name.
const maxHolder = 70

// maxAccountPart is the longest bank code or account number that fits in an IBAN.
const maxAccountPart = 30

var (
	bicForm              = regexp.MustCompile(`^[A-Z]{6}[A-Z0-9]{2}([A-Z0-9]{3})?$`)
	mandateReferenceForm = regexp.MustCompile(`^[A-Za-z0-9+?/:().,'-]{1,35}$`)

	msgBIC              = value.NewMessage("bank.bic", "A BIC has 8 or 11 letters and digits.", "Eine BIC hat 8 oder 11 Buchstaben und Ziffern.")
	msgMandateReference = value.NewMessage("bank.mandateReference",
		"A mandate reference has 1 to 35 letters, digits or + ? / - : ( ) . , '",
		"Eine Mandatsreferenz hat 1 bis 35 Buchstaben, Ziffern oder + ? / - : ( ) . , '")
)

// BankAccountInput is an account as people type it.
type BankAccountInput struct {
	IBAN   string
	BIC    *string
	Holder *string
	BankDetails
}

// Checked returns the account without an id, and reports invalid fields to check.
func (in BankAccountInput) Checked(check value.Check, p *Person) *BankAccount {
	account := &BankAccount{
		PersonID: p.ID, Holder: in.Holder, IBAN: check.IBAN("iban", in.IBAN),
		BIC: value.OrNil(strings.ToUpper(strings.Join(strings.Fields(value.OrZero(in.BIC)), ""))),
	}
	account.BankDetails = in.BankDetails
	dropBlank(&account.Holder, &account.BankName, &account.BankCode, &account.AccountNumber)
	check.OptionalText("holder", in.Holder, maxHolder)
	check.OptionalText("bankName", in.BankName, maxName)
	check.OptionalText("bankCode", in.BankCode, maxAccountPart)
	check.OptionalText("accountNumber", in.AccountNumber, maxAccountPart)
	check.That(account.BIC == nil || bicForm.MatchString(*account.BIC), "bic", msgBIC)
	if _, valid := value.ParseIBAN(in.IBAN); valid {
		check.Require(account.BIC != nil || value.InSEPA(account.IBAN), "bic")
	}
	return account
}

// locks returns the lock that keeps two customers from both adding an IBAN as its first holder.
func (in BankAccountInput) locks() []value.ID {
	if iban, valid := value.ParseIBAN(in.IBAN); valid {
		return []value.ID{value.ID("iban " + value.MaskIBAN(iban))}
	}
	return nil
}

// MandateInput is a mandate that has been signed.
type MandateInput struct {
	Reference *string
	SignedOn  value.Date
}

// Checked returns the mandate, under a new reference unless it has one.
func (in MandateInput) Checked(check value.Check, today value.Date) *Mandate {
	check.That(in.Reference == nil || mandateReferenceForm.MatchString(*in.Reference), "reference", msgMandateReference)
	check.NotFuture("signedOn", in.SignedOn, today)
	fresh := OwnNumberPrefix + strings.ToUpper(Prefix.New().Unique())
	return &Mandate{Reference: cmp.Or(value.OrZero(in.Reference), fresh), SignedOn: in.SignedOn}
}

// checkedFor is Checked for a caller. A customer's mandate is always dated today and gets a generated reference.
func (in MandateInput) checkedFor(caller auth.Caller, check value.Check, today value.Date) *Mandate {
	if !caller.IsStaff() {
		in = MandateInput{SignedOn: today}
	}
	return in.Checked(check, today)
}

// ChangeBankAccountInput is the account that a person pays from as of now.
type ChangeBankAccountInput struct {
	PersonID    value.ID
	BankAccount BankAccountInput
	Mandate     MandateInput
}

// An AccountCheck asks a vendor whether an account can be debited. For a barred
// account it returns value.UserErrors for the field bankAccount.iban.
type AccountCheck func(context.Context, *BankAccount) error

// AddAccountCheck registers a vendor's check. Call it before serving.
func (s *Service) AddAccountCheck(c AccountCheck) { s.accountChecks = append(s.accountChecks, c) }

// ChangeBankAccount makes an account the only one with a mandate at once, with a
// step for each vendor that knows the person. A barred account changes nothing.
func (s *Service) ChangeBankAccount(ctx context.Context, caller auth.Caller, in ChangeBankAccountInput, key string) (*operation.Operation, error) {
	var account *BankAccount
	before := func(ctx context.Context) error {
		p, err := Named(s.db.Read(ctx), caller, in.PersonID, "personId")
		if err != nil {
			return err
		}
		check := value.NewCheck()
		account = in.BankAccount.Checked(check.At("bankAccount"), p)
		account.Mandate = in.Mandate.checkedFor(caller, check.At("mandate"), value.Today(s.db.Now()))
		err = check.Err()
		for i := 0; i < len(s.accountChecks) && err == nil && p.Verified(); i++ {
			err = s.accountChecks[i](ctx, account)
		}
		return err
	}
	request := operation.Request{Caller: caller, Mutation: "changeBankAccount", Key: key, Input: in, Before: before, Locks: in.BankAccount.locks()}
	return s.submit(ctx, request, in.PersonID, func(tx *event.Tx, check value.Check, _ *Person) (Change, error) {
		known, err := account.assignID(tx, check)
		if err != nil {
			return nil, err
		}
		replaced, err := bankAccounts.All(tx, db.Where("person_id = ? AND id <> ? AND mandate <> 'null'", account.PersonID, account.ID), db.Asc("created_at"))
		if err != nil {
			return nil, err
		}
		if known != nil && value.OrZero(known.Mandate) == *account.Mandate {
			account.MandateUsedOn = known.lastUse()
		}
		if err := supersedeMandates(tx, account, known, caller); err != nil {
			return nil, err
		}
		return BankAccountChanged{account, replaced}, bankAccounts.Put(tx.Tx, account)
	})
}
