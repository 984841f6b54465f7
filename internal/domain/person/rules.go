package person

import (
	"cmp"
	"context"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNewName = value.NewMessage("person.askName",
		"The customer wants to change their name from “{0}” to “{1}”. Ask for proof.",
		"Der Kunde möchte seinen Namen von „{0}“ in „{1}“ ändern. Bitte einen Nachweis verlangen.")
	msgNewBirthday = value.NewMessage("person.askBirthday",
		"The customer wants to change their date of birth from “{0}” to “{1}”. Ask for proof.",
		"Der Kunde möchte sein Geburtsdatum von „{0}“ in „{1}“ ändern. Bitte einen Nachweis verlangen.")
	msgOutOfReach = value.NewMessage("person.askAddress",
		"The new main address, {0}, is abroad or has no street, so that papers cannot easily be served there.",
		"Die neue Hauptanschrift, {0}, liegt im Ausland oder hat keine Straße; dort lässt sich schwer zustellen.")
	msgForeignIBAN = value.NewMessage("bank.askShared",
		"The account {0} is also that of the customer {1}. Check that this customer may use it.",
		"Das Konto {0} gehört auch dem Kunden {1}. Bitte prüfen, ob dieser Kunde es nutzen darf.")
	msgStopped = value.NewMessage("bank.askStopped",
		"The customer wants to use the account {0} again, which staff ended or whose mandate they revoked.",
		"Der Kunde möchte das Konto {0} wieder nutzen, das der Kundenservice beendet oder dessen Mandat er widerrufen hat.")
	msgOutsideSEPA = value.NewMessage("bank.askOutsideSEPA",
		"The account {0} is outside the SEPA area, so debits will probably fail.",
		"Das Konto {0} liegt außerhalb des SEPA-Raums; Lastschriften werden wohl scheitern.")
)

func (s *Service) registerRules() {
	e := s.engine
	operation.Admit(e, "updatePerson", s.Update, ruleOnUpdate)
	operation.Admit(e, "changeAddress", s.ChangeAddress, s.ruleOnAddress)
	operation.Admit(e, "addBankAccount", s.AddBankAccount, func(r *operation.Ruling, in AddBankAccountInput) error {
		return ruleOnIBAN(r, in.BankAccount.IBAN, false)
	})
	operation.Admit(e, "changeBankAccount", s.ChangeBankAccount, func(r *operation.Ruling, in ChangeBankAccountInput) error {
		return cmp.Or(r.RefuseIfOvertaken("changeBankAccount"), ruleOnIBAN(r, in.BankAccount.IBAN, true))
	})
	operation.Admit(e, "recordMandate", s.RecordMandate, ruleOnMandate)

	// Nothing is sent to a further address, and the old e-mail address is notified of a change.
	allow(e, "addAddress", s.AddAddress)
	allow(e, "addContact", s.AddContact)
	allow(e, "updateContact", s.UpdateContact)
	allow(e, "removeContact", s.RemoveContact)
	// A payer may stop debits at any time, whatever they owe.
	allow(e, "endBankAccount", s.EndBankAccount)
	allow(e, "revokeMandate", s.RevokeMandate)

	e.AddRule(holdUnverified)
	e.HandleTasks(signUpTask, s.decideSignUp)
	e.ReconsiderAfter(signUpTask)
}

func allow[In any](e *operation.Engine, name string, mutation func(context.Context, auth.Caller, In, string) (*operation.Operation, error)) {
	operation.Admit(e, name, mutation, operation.Allow[In])
}

// ruleOnUpdate asks staff if the name or date of birth would change. It compares values,
// since a form also sends unchanged fields.
func ruleOnUpdate(r *operation.Ruling, in UpdateInput) error {
	p, err := Named(r.DB, r.Caller, in.PersonID, "personId")
	if err != nil {
		return err
	}
	after := *p
	in.applyTo(&after)
	if strings.Join(p.nameParts(), "\n") != strings.Join(after.nameParts(), "\n") {
		r.AskStaff(msgNewName, p.fullName(), after.fullName())
	}
	if from, to := value.OrZero(p.DateOfBirth), value.OrZero(after.DateOfBirth); from != to {
		r.AskStaff(msgNewBirthday, from.String(), to.String())
	}
	return nil
}

func (p *Person) nameParts() []string {
	return []string{value.OrZero(p.FirstName), p.Name, value.OrZero(p.SecondName), value.OrZero(p.NameAddition1), value.OrZero(p.NameAddition2)}
}

func (p *Person) fullName() string {
	return strings.Join(strings.Fields(strings.Join(p.nameParts(), " ")), " ")
}

func (s *Service) ruleOnAddress(r *operation.Ruling, in ChangeAddressInput) error {
	return cmp.Or(r.RefuseIfOvertaken("changeAddress", "moveHouse"), s.AskStaffIfOutOfReach(r, in.Address))
}

// AskStaffIfOutOfReach makes a request wait in which a customer with a block or a debt
// in collection gives a main address that is abroad or has no street.
func (s *Service) AskStaffIfOutOfReach(r *operation.Ruling, address AddressInput) error {
	if address = address.Checked(value.NewCheck()); address.Street != nil && address.Country == "DE" {
		return nil
	}
	reasons, err := s.Concerns(r.DB, r.Caller.PersonID)
	for _, reason := range reasons {
		r.AskStaff(msgOutOfReach, address.String())
		r.AskStaff(reason.Key, reason.Args...)
	}
	return err
}

func ruleOnMandate(r *operation.Ruling, in RecordMandateInput) error {
	account, err := NamedBankAccount(r.DB, r.Caller, in.BankAccountID, "bankAccountId")
	if err != nil {
		return err
	}
	return ruleOnIBAN(r, account.IBAN, true)
}

// ruleOnIBAN decides a customer's use of an account. One that they already have came
// from staff, an import or an earlier approval, so a joint account asks staff only once.
func ruleOnIBAN(r *operation.Ruling, typed string, debited bool) error {
	iban, valid := value.ParseIBAN(typed)
	if !valid {
		return nil
	}
	masked := value.MaskIBAN(iban)
	if debited && !value.InSEPA(iban) {
		r.AskStaff(msgOutsideSEPA, masked)
	}
	accounts, err := bankAccounts.All(r.DB, withIBAN(iban), db.Asc("created_at"))
	if err != nil || len(accounts) == 0 {
		return err
	}
	for _, account := range accounts {
		if account.PersonID == r.Caller.PersonID {
			if account.stoppedByStaff {
				r.AskStaff(msgStopped, masked)
			}
			return nil
		}
	}
	holder, err := persons.Get(r.DB, accounts[0].PersonID)
	if err == nil {
		r.AskStaff(msgForeignIBAN, masked, holder.CustomerNumber)
	}
	return err
}
