package debit

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// screenTimeout is how long a change of account waits for Micropayment's check.
const screenTimeout = 3 * time.Second

// BankName returns the name of the bank with an IBAN, a German bank code or a
// BIC, or nil where Micropayment knows none or may not be asked.
func (s *Service) BankName(ctx context.Context, caller auth.Caller, iban, bankCode, bic *string) (*string, error) {
	if err := s.authorize(caller, auth.Customer, auth.Analyst, auth.Agent); err != nil {
		return nil, err
	}
	bank := micropayment.Account{BankCode: value.OrZero(bankCode), BIC: value.OrZero(bic)}
	switch {
	case iban != nil && bankCode == nil:
		var err error
		if bank, err = s.parseAccount(*iban, bic); err != nil {
			return nil, err
		}
	case iban != nil || (bank.BankCode == "") == (bank.BIC == ""):
		return nil, value.BadInput("give one of `iban`, `bankCode` and `bic`; only `iban` can have `bic` with it")
	}
	if verified, err := person.IsVerifiedCaller(s.db.Read(ctx), caller); !verified {
		return nil, err
	}
	name, err := s.client.CheckBank(ctx, bank)
	switch {
	case refusedByVendor(err):
		return nil, nil
	case connectors.ClassOf(err) == connectors.Refused:
		return nil, value.BadInput("Micropayment cannot be asked for this; its classic generation knows banks only by a German `iban` or `bankCode`")
	default:
		return value.OrNil(name), err
	}
}

// AccountCheck is the result of Micropayment's check of an account.
type AccountCheck struct {
	// Valid is false where Micropayment knows no such bank, or finds the number implausible.
	Valid    bool
	BankName *string
	Barred   bool
}

// CheckAccount has Micropayment check an account, without assigning it to a customer.
func (s *Service) CheckAccount(ctx context.Context, caller auth.Caller, iban string, bic *string) (*AccountCheck, error) {
	if err := s.authorize(caller, auth.Analyst, auth.Agent); err != nil {
		return nil, err
	}
	account, err := s.parseAccount(iban, bic)
	if err != nil {
		return nil, err
	}
	status, err := s.client.CheckBankAccount(ctx, account)
	if err != nil && connectors.ClassOf(err) != connectors.Refused {
		return nil, err
	}
	return &AccountCheck{Valid: err == nil, BankName: value.OrNil(status.BankName), Barred: status.BarStatus == micropayment.Barred}, nil
}

// parseAccount reads an account from a query's arguments.
func (s *Service) parseAccount(iban string, bic *string) (micropayment.Account, error) {
	check := value.NewCheck()
	account := s.checkNumber(check, iban, bic)
	if userErrors, ok := check.Err().(value.UserErrors); ok { //nolint:errorlint // Err wraps nothing.
		first := userErrors[0]
		return account, value.BadInput("`%s`: %s", first.Field[len(first.Field)-1], first.Key.In(value.English, first.Args...))
	}
	return account, nil
}

func (s *Service) checkNumber(check value.Check, iban string, bic *string) micropayment.Account {
	account := person.BankAccountInput{IBAN: iban, BIC: bic}.Checked(check, &person.Person{})
	check.That(s.acceptsIBAN(account.IBAN), "iban", msgGermanOnly)
	check.Require(check.Err() != nil || !lacksBIC(account), "bic")
	return numberOf(account)
}

// ScreenAccount is the person.AccountCheck that refuses an invalid or barred account. If
// Micropayment does not answer, the change goes ahead and its step decides later.
func (s *Service) ScreenAccount(ctx context.Context, account *person.BankAccount) error {
	const field = "bankAccount.iban"
	if s.client == nil || lacksBIC(account) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, screenTimeout)
	defer cancel()
	status, err := s.client.CheckBankAccount(ctx, numberOf(account))
	switch {
	case refusedByVendor(err):
		return userError(err, field)
	case status.BarStatus == micropayment.Barred:
		return barredError(field)
	default:
		return nil
	}
}

// BarInput bars an account from debits, or frees it.
type BarInput struct {
	IBAN   string
	BIC    *string
	Barred bool
}

type barChange struct {
	Account micropayment.Account   `json:"account"`
	Status  micropayment.BarStatus `json:"barStatus"`
}

// SetBarred bars or frees an account for all of Micropayment's customers.
func (s *Service) SetBarred(ctx context.Context, caller auth.Caller, in BarInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "setDebitAccountBarred", Key: key, Input: in}
	return s.submit(ctx, request, agents, func(*event.Tx) (operation.Plan, error) {
		check := value.NewCheck()
		change := barChange{s.checkNumber(check, in.IBAN, in.BIC), micropayment.Allowed}
		if in.Barred {
			change.Status = micropayment.Barred
		}
		return planForAllPayers(s.setBar.Step(change)), check.Err()
	})
}

func (s *Service) barKind() *operation.Kind[barChange, struct{}] {
	return &operation.Kind[barChange, struct{}]{
		Name:   "micropayment.bankaccountBar",
		Vendor: value.Micropayment,
		Send: func(ctx context.Context, w *operation.Write[barChange, struct{}]) (operation.Verdict, error) {
			return operation.Done, userError(s.client.SetBarStatus(ctx, w.In.Account, w.In.Status), "")
		},
		Repeatable: true,
	}
}
