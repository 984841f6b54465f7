package sim

import (
	"cmp"
	"slices"
	"strings"
)

func readBankAccount(f *fields) BankAccount {
	f.need("IBAN")
	iban := f.text("IBAN", 34)
	if !strings.HasPrefix(iban, "DE") {
		f.need("BLZ", "Kontonummer", "BIC")
	}
	account := BankAccount{
		IBAN: iban, BankName: f.text("Bankname", 40), BankCode: f.text("BLZ", 10),
		AccountNumber: f.text("Kontonummer", 20), BIC: f.text("BIC", 11), Holder: f.text("Inhaber", 40),
		ValidFrom: f.date("GueltigAb"), ValidUntil: f.date("GueltigBis"),
		Direction: cmp.Or(f.oneOf("Art", "FG", "FO", "GH"), "FG"),
		Purpose:   cmp.Or(f.oneOf("Zweck", "AR", "AB", "RE"), "AR"),
	}
	if account.ValidUntil != "" && account.ValidUntil < account.ValidFrom {
		f.reject("GueltigBis", "liegt vor GueltigAb")
	}
	return account
}

type accountChange struct {
	BankAccount
	unitID int64
	unit   *BillingUnit
}

func (s *Simulator) changeBankAccounts(r *request) response {
	person := s.person(r, r.id(0))
	changes := array(r, r.body, func(f *fields) accountChange {
		f.need("GueltigAb")
		f.oneOf("BriefErzeugen", "J", "N")
		f.text("BriefFormular", 20)
		if day := f.date("BriefDruckDatum"); day != "" && day <= s.today() {
			f.reject("BriefDruckDatum", "darf frühestens morgen sein")
		}
		id := f.integer("RechnungseinheitId")
		return accountChange{readBankAccount(f), id, s.unitOf(r, person.PIN, id)}
	})
	if r.refusal != nil {
		return *r.refusal
	}
	return s.startTask("", &job{op: OpChangeBankAccounts, apply: func() {
		for _, change := range changes {
			s.changeAccount(person, change.unit, change.BankAccount)
			s.Record(OpChangeBankAccounts, Key(person.PIN, change.IBAN, change.unitID, change.ValidFrom, change.ValidUntil))
		}
	}})
}

func (s *Simulator) changeAccount(person *Person, unit *BillingUnit, account BankAccount) {
	if unit != nil {
		unit.BankAccounts = withAccount(unit.BankAccounts, account)
		// The end of an assignment leaves the account itself valid.
		if account.ValidUntil = ""; indexOfAccount(person.BankAccounts, account) < 0 {
			person.BankAccounts = append(person.BankAccounts, account)
		}
		return
	}
	person.BankAccounts = withAccount(person.BankAccounts, account)
	if account.ValidUntil == "" {
		return
	}
	for _, id := range s.unitsOf[person.PIN] {
		assigned := s.units[id].BankAccounts
		if i := indexOfAccount(assigned, account); i >= 0 {
			assigned[i].ValidUntil = min(account.ValidUntil, cmp.Or(assigned[i].ValidUntil, account.ValidUntil))
		}
	}
}

func indexOfAccount(accounts []BankAccount, account BankAccount) int {
	return slices.IndexFunc(accounts, func(known BankAccount) bool { return known.IBAN == account.IBAN })
}

// withAccount adds the account or, if its IBAN is there, sets its days and its use.
func withAccount(accounts []BankAccount, account BankAccount) []BankAccount {
	i := indexOfAccount(accounts, account)
	if i < 0 {
		return append(accounts, account)
	}
	accounts[i].ValidFrom, accounts[i].ValidUntil = account.ValidFrom, account.ValidUntil
	accounts[i].Direction, accounts[i].Purpose = account.Direction, account.Purpose
	return accounts
}

// AssignAccount seeds a person's account as one that pays for one of their billing units.
func (s *Simulator) AssignAccount(unitID int64, account BankAccount) {
	s.mu.Lock()
	defer s.mu.Unlock()
	account.Direction, account.Purpose = cmp.Or(account.Direction, "FG"), cmp.Or(account.Purpose, "AR")
	unit := s.units[unitID]
	s.changeAccount(s.persons[unit.PIN], unit, account)
}

// Debited returns the IBANs that the unit is debited from on a day. No assignment ends by itself.
func (u BillingUnit) Debited(day string) (ibans []string) {
	for _, a := range u.BankAccounts {
		if a.Direction != "GH" && a.ValidFrom <= day && (a.ValidUntil == "" || day <= a.ValidUntil) {
			ibans = append(ibans, a.IBAN)
		}
	}
	return ibans
}
