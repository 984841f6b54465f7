package sim

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/stadttor/stadttor/connectors/simkit"
)

var (
	ibanShape     = regexp.MustCompile(`^[A-Z]{2}\d\d[A-Z0-9]{11,30}$`)
	germanIBAN    = regexp.MustCompile(`^DE\d{20}$`)
	bicShape      = regexp.MustCompile(`^[A-Z]{6}[A-Z0-9]{2}([A-Z0-9]{3})?$`)
	bankCodeShape = regexp.MustCompile(`^[1-8]\d{7}$`)
	accountShape  = regexp.MustCompile(`^\d{1,10}$`)
)

// completeBank checks the bank, and derives what an IBAN implies. Every
// well-formed bank code exists.
func (a BankAccount) completeBank() (BankAccount, *refusal) {
	if a.IBAN != "" {
		if !ibanShape.MatchString(a.IBAN) || simkit.IBANRemainder(a.IBAN) != 1 {
			return a, refuse(codeBadAccount, "the IBAN %q is not valid", a.IBAN)
		}
		a.Country, a.BankCode, a.AccountNumber = a.IBAN[:2], "", ""
		if germanIBAN.MatchString(a.IBAN) {
			a.BankCode, a.AccountNumber = a.IBAN[4:12], a.IBAN[12:]
		}
	}
	a.Country = cmp.Or(a.Country, "DE")
	onlyBIC := a.BIC != "" && a.IBAN == "" && a.BankCode == ""
	switch {
	case a.BIC != "" && !bicShape.MatchString(a.BIC):
		return a, refuse(codeBadBank, "the BIC %q is not valid", a.BIC)
	case a.Country != "DE" && a.BIC == "":
		return a, refuse(codeBadBank, "a bank outside Germany needs a BIC")
	case a.Country == "DE" && !onlyBIC && !bankCodeShape.MatchString(a.BankCode):
		return a, refuse(codeBadBank, "no bank has the code %q", a.BankCode)
	}
	return a, nil
}

// complete is completeBank for a whole account. It gives each one an IBAN.
func (a BankAccount) complete() (BankAccount, *refusal) {
	a, refused := a.completeBank()
	if refused != nil || a.IBAN != "" {
		return a, refused
	}
	if a.Country != "DE" || a.BankCode == "" || !accountShape.MatchString(a.AccountNumber) || strings.Trim(a.AccountNumber, "0") == "" {
		return a, refuse(codeBadAccount, "the account number %q is not plausible", a.AccountNumber)
	}
	national := fmt.Sprintf("%s%010s", a.BankCode, a.AccountNumber)
	a.IBAN = fmt.Sprintf("DE%02d%s", 98-simkit.IBANRemainder("DE00"+national), national)
	return a, nil
}

// bankName returns an invented name.
func (a BankAccount) bankName() string {
	if a.BankCode == "88888888" {
		return "Testbank"
	}
	return "Musterbank Süd " + cmp.Or(a.BankCode, a.BIC)
}

// ledgerID names an account in the ledger.
func (a BankAccount) ledgerID() string { return cmp.Or(a.IBAN, a.BankCode+"-"+a.AccountNumber) }
