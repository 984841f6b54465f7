package schleupen

import (
	"context"
	"net/http"
	"strings"
)

// Direction (Art) says which way money moves through an account.
type Direction string

// The directions. The vendor's default is DebitsAndRefunds.
const (
	DebitsAndRefunds Direction = "FG"
	DebitsOnly       Direction = "FO"
	RefundsOnly      Direction = "GH"
)

// Purpose (Zweck) says what an account pays.
type Purpose string

// The purposes. The vendor's default is InstalmentsAndInvoices.
const (
	InstalmentsAndInvoices Purpose = "AR"
	InstalmentsOnly        Purpose = "AB"
	InvoicesOnly           Purpose = "RE"
)

// BankAccount is a Bankverbindung. IBAN is required; one that is not German
// also needs BankCode, AccountNumber and BIC.
type BankAccount struct {
	IBAN          string    // IBAN
	BankName      string    // Bankname
	BankCode      string    // BLZ
	AccountNumber string    // Kontonummer
	BIC           string    // BIC
	Holder        string    // Inhaber
	ValidFrom     Date      // GueltigAb
	ValidUntil    Date      // GueltigBis
	Direction     Direction // Art
	Purpose       Purpose   // Zweck
}

func (a BankAccount) encode(o *object) {
	o.requiredText("IBAN", a.IBAN, MaxIBAN)
	o.text("Bankname", a.BankName, MaxBankName)
	detail := o.requiredText
	if strings.HasPrefix(strings.ToUpper(a.IBAN), "DE") {
		detail = o.text
	}
	detail("BLZ", a.BankCode, MaxBankCode)
	detail("Kontonummer", a.AccountNumber, MaxAccountNumber)
	detail("BIC", a.BIC, MaxBIC)
	o.text("Inhaber", a.Holder, MaxAccountHolder)
	o.date("GueltigAb", a.ValidFrom)
	o.date("GueltigBis", a.ValidUntil)
	if !a.ValidUntil.IsZero() && a.ValidUntil.String() < a.ValidFrom.String() {
		o.reject("GueltigBis", "is before GueltigAb")
	}
	choice(o, "Art", a.Direction, DebitsAndRefunds, DebitsOnly, RefundsOnly)
	choice(o, "Zweck", a.Purpose, InstalmentsAndInvoices, InstalmentsOnly, InvoicesOnly)
}

// BankAccountChange adds, assigns or ends an account. ValidFrom is required.
//
//	ValidUntil  BillingUnit  Effect
//	-           -            adds the account
//	-           set          adds it if it is new, and assigns it to the unit
//	set         set          ends that assignment
//	set         -            ends the account and all its assignments
type BankAccountChange struct {
	BankAccount
	BillingUnit int64  // RechnungseinheitId
	SendLetter  *bool  // BriefErzeugen; nil leaves it to the installation
	LetterForm  string // BriefFormular
	LetterDate  Date   // BriefDruckDatum, which must be in the future
}

func (c BankAccountChange) encode(o *object) {
	c.BankAccount.encode(o)
	o.require("GueltigAb", !c.ValidFrom.IsZero())
	o.integer("RechnungseinheitId", c.BillingUnit)
	o.flag("BriefErzeugen", c.SendLetter)
	o.text("BriefFormular", c.LetterForm, MaxLetterForm)
	o.date("BriefDruckDatum", c.LetterDate)
}

// ChangeBankAccounts adds, assigns or ends a person's accounts (POST
// Person/{pin}/Bankverbindung/). The reference is a task. If the vendor rejects
// a list of several, the cause is ErrPartlyApplied.
func (c *Client) ChangeBankAccounts(ctx context.Context, pin int64, changes ...BankAccountChange) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "ChangeBankAccounts", method: http.MethodPost, path: personPath(b, pin) + "/Bankverbindung/", builder: b,
		mediaType: c.dialect.bankAccountMediaType, fallback: accepted,
		body: array(b, "Bankverbindungen", changes, BankAccountChange.encode), items: len(changes),
	})
}
