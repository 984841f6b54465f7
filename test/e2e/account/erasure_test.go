//go:build unix

package account_test

import (
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// debitedStranger returns a new person without contracts, whose one debit of 10.00 has been collected.
func (w town) debitedStranger() (person vars, debit, reference string) {
	w.t.Helper()
	agent := w.Agent()
	address := vars{"street": "Am Wall", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück"}
	id := agent.Succeed("createPerson", vars{"kind": "NATURAL", "name": "Quast", "firstName": "Ida", "address": address}, "person { id }").Get("person.id")
	person = vars{"personId": id}
	account := agent.Succeed("changeBankAccount", rig.With(person, vars{
		"bankAccount": vars{"iban": value.NewIBAN("DE", "888888880007700001")}, "mandate": vars{"signedOn": w.Today()},
	}), "person { bankAccounts { id } }").Get("person.bankAccounts.0.id")
	session := agent.Succeed("createDebitSession", rig.With(person, vars{"bankAccountId": account, "amount": rig.Euros("10"), "title": "Quast, Schlüssel"}),
		"debitSession { id reference }").Get("debitSession")
	debit, reference = session.Get("id").String(), session.Get("reference").String()
	agent.Succeed("approveDebitSession", vars{"debitSessionId": debit, "expectedAmount": rig.Euros("10")}, "")
	rig.Must(w.t, w.bank.Charge(reference))
	w.debitHas(debit, "CHARGED 0.00")
	return person, debit, reference
}

var onlyMicropayment = rig.Options{Pace: 100_000 * day, Vendors: []value.Vendor{value.Micropayment}, Persons: 1}

func TestErasureWaitsWhileADebitCanComeBack(t *testing.T) {
	w := startWith(t, onlyMicropayment)
	person, _, _ := w.debitedStranger()
	for range 2 {
		rig.Contains(t, w.Admin().Mutate("erasePerson", person, "").Get("userErrors.0.message").String(), "can still be taken back")
		w.Advance(201 * day)
	}
	w.Admin().Succeed("erasePerson", person, "")
}

func TestEntriesOutliveAnErasureForTheLegalPeriod(t *testing.T) {
	w := startWith(t, onlyMicropayment)
	person, debit, reference := w.debitedStranger()
	rig.Must(t, w.bank.Return(reference, "Widerspruch"))
	w.debitHas(debit, "REVERSED 13.00")
	rig.Contains(t, w.Admin().Mutate("erasePerson", person, "").Get("userErrors.0.message").String(), "unpaid")
	w.Agent().Succeed("writeOffDebt", vars{"debtId": debit, "note": "Frau Quast ist verzogen"}, "")
	w.debitHas(debit, "REPAID 0.00")
	w.awaitWrites()
	w.Admin().Succeed("erasePerson", person, "")

	kept := func() []string {
		entries, err := db.Values[string](w.App.DB.Read(t.Context()),
			`SELECT kind || ' ' || amount || COALESCE(note, '') FROM ledger_entries WHERE person_id = ? ORDER BY position`, person["personId"].(rig.JSON).String())
		rig.Must(t, err)
		return entries
	}
	w.Advance(9 * 365 * day)
	w.Restart()
	rig.Equal(t, kept(), []string{"CHARGE 1000", "PAYMENT -1000", "RETURN 1000", "FEE 300", "WRITE_OFF -1300"})
	w.Advance(3 * 365 * day)
	w.eventually(kept)
}
