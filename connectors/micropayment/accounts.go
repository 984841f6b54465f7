package micropayment

import (
	"context"
	"errors"
	"fmt"
	"regexp"
)

// BarStatus says whether debits from a bank account are allowed.
type BarStatus string

// The known bar statuses.
const (
	Allowed BarStatus = "ALLOWED"
	Barred  BarStatus = "BARRED"
)

// Account identifies a bank account by its IBAN, or else by bank code and
// account number. The classic generation takes only a German IBAN, which the
// client sends as the bank code and account number that it contains.
type Account struct {
	// IBAN is in upper case, without spaces.
	IBAN string `json:"iban,omitempty"`
	// BIC is optional with a German IBAN.
	BIC string `json:"bic,omitempty"`
	// Country is where the bank is. The vendor's default is DE.
	Country       string `json:"country,omitempty"`
	BankCode      string `json:"bankCode,omitempty"`
	AccountNumber string `json:"accountNumber,omitempty"`
}

// Holder is the owner of a bank account. Only Name is required, and the classic
// generation has nothing else.
type Holder struct {
	Name       string `json:"accountHolder,omitempty"`
	Street     string `json:"holderAddress,omitempty"`
	PostalCode string `json:"holderZip,omitempty"`
	City       string `json:"holderCity,omitempty"`
	Country    string `json:"holderCountry,omitempty"`
}

// AccountStatus is what the vendor finds out about a bank account.
type AccountStatus struct {
	BankName  string    `json:"bankName,omitempty"`
	BarStatus BarStatus `json:"barStatus,omitempty"`
}

// BankAccount is a customer's one bank account.
type BankAccount struct {
	Account
	AccountStatus
	Holder Holder `json:"holder"`
}

// SetBankAccount calls bankaccountSet, which replaces a customer's bank account.
// It succeeds for a barred account too, so check the result.
func (c *Client) SetBankAccount(ctx context.Context, customerID string, account Account, holder Holder) (AccountStatus, error) {
	r := c.newWrite("bankaccountSet")
	r.required("customerId", customerID)
	r.account(account)
	r.required("accountHolder", r.checkLength("accountHolder", r.transliterated("accountHolder", holder.Name), MaxHolderLength))
	r.sepaOnly(func() {
		r.optionalText("holderAddress", holder.Street)
		r.optional("holderZip", holder.PostalCode)
		r.optionalText("holderCity", holder.City)
		r.optional("holderCountry", holder.Country)
	})
	return call(ctx, c, r, decodeAccountStatus)
}

// GetBankAccount calls bankaccountGet.
func (c *Client) GetBankAccount(ctx context.Context, customerID string) (BankAccount, error) {
	r := c.newRead("bankaccountGet")
	r.required("customerId", customerID)
	return call(ctx, c, r, func(m *message) BankAccount {
		return BankAccount{
			Account: Account{
				IBAN:          m.nullable("iban"),
				BIC:           m.nullable("bic"),
				Country:       m.nullable("country"),
				BankCode:      m.nullable("bankCode"),
				AccountNumber: m.nullable("accountNumber"),
			},
			AccountStatus: decodeAccountStatus(m),
			Holder: Holder{
				Name:       m.text("accountHolder"),
				Street:     m.text("holderAddress"),
				PostalCode: m.nullable("holderZip"),
				City:       m.text("holderCity"),
				Country:    m.nullable("holderCountry"),
			},
		}
	})
}

// CheckBank calls bankCheck and returns the bank's name. It needs an IBAN, a
// bank code or, in the SEPA generation, a BIC; the account number plays no part.
func (c *Client) CheckBank(ctx context.Context, bank Account) (string, error) {
	r := c.newRead("bankCheck")
	if bank = r.bank(bank); bank.IBAN == "" && bank.BIC == "" && bank.BankCode == "" {
		r.reject("bankCode", errRequired)
	}
	return call(ctx, c, r, func(m *message) string { return m.text("bankName") })
}

// CheckBankAccount calls bankaccountCheck, which ties the account to no customer.
func (c *Client) CheckBankAccount(ctx context.Context, account Account) (AccountStatus, error) {
	r := c.newRead("bankaccountCheck")
	r.account(account)
	return call(ctx, c, r, decodeAccountStatus)
}

// SetBarStatus calls bankaccountBar, which bars or frees an account for all customers.
func (c *Client) SetBarStatus(ctx context.Context, account Account, status BarStatus) error {
	r := c.newWrite("bankaccountBar")
	r.account(account)
	r.required("barStatus", string(status))
	return send(ctx, c, r)
}

func decodeAccountStatus(m *message) AccountStatus {
	return AccountStatus{BankName: m.text("bankName"), BarStatus: BarStatus(m.nullable("barStatus"))}
}

// account adds the parameters that identify an account.
func (r *request) account(account Account) {
	if account = r.bank(account); account.IBAN != "" {
		return
	}
	if account.BankCode == "" {
		r.reject("bankCode", errors.New("is required where there is no IBAN"))
	}
	r.required("accountNumber", account.AccountNumber)
}

// bank adds the parameters that identify a bank, and returns the account in the
// form in which it is sent.
func (r *request) bank(account Account) Account {
	if account.IBAN != "" && r.sepa {
		account = Account{IBAN: account.IBAN, BIC: account.BIC}
	} else if account.IBAN != "" {
		account = r.splitIBAN(account.IBAN)
	}
	r.sepaOnly(func() {
		r.optional("iban", account.IBAN)
		r.optional("bic", account.BIC)
	})
	r.optional("country", account.Country)
	r.optional("bankCode", account.BankCode)
	return account
}

var germanIBAN = regexp.MustCompile(`^DE(\d\d)(\d{8})(\d{10})$`)

// splitIBAN converts a German IBAN to bank code and account number. It verifies
// the check digits, since the vendor never sees them.
func (r *request) splitIBAN(iban string) Account {
	parts := germanIBAN.FindStringSubmatch(iban)
	if parts == nil {
		r.reject("iban", fmt.Errorf("is not a German IBAN, and so %w", ErrSEPAOnly))
		return Account{}
	}
	const countryDigits = "1314" // D and E
	remainder := 0
	for _, digit := range parts[2] + parts[3] + countryDigits + parts[1] {
		remainder = (remainder*10 + int(digit-'0')) % 97
	}
	if remainder != 1 {
		r.reject("iban", errors.New("has wrong check digits"))
	}
	return Account{Country: "DE", BankCode: parts[2], AccountNumber: parts[3]}
}
