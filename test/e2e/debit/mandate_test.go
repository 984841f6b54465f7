//go:build unix

package debit_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func (w town) pastMandates(number string) rig.JSON {
	w.t.Helper()
	return w.person(number, "pastMandates { nodes { reference ending } }").Get("pastMandates.nodes")
}

func TestARevokedMandateCoversNoDebit(t *testing.T) {
	t.Parallel()
	w := start(t)
	payer, account := w.Customer(company), vars{"bankAccountId": accountOf(company)}
	mandate := func(reference string) vars {
		return vars{"mandate": vars{"reference": reference, "signedOn": signedOn}}
	}

	payer.Succeed("revokeMandate", account, "")
	w.pastMandates(company).Is(`[{"reference": "M-10001", "ending": "REVOKED"}]`)
	rig.Equal(t, payer.Refused("revokeMandate", account), []string{"CONFLICT input.bankAccountId"})
	rig.Equal(t, payer.Refused("createDebitSession", newDebit(company, "5")), []string{"CONFLICT input.bankAccountId"})

	// It comes back by neither way, and a new one does not cover what was created under it.
	agent := w.Agent()
	rig.Equal(t, agent.Refused("recordMandate", rig.With(account, mandate("M-10001"))), []string{"CONFLICT input.mandate.reference"})
	rig.Equal(t, agent.Refused("changeBankAccount", rig.With(newAccount(company, vars{"iban": ibanOf("4200000")}), mandate("M-10001"))),
		[]string{"CONFLICT input.mandate.reference"})
	agent.Succeed("recordMandate", rig.With(account, mandate("M-2")), "")
	rig.Equal(t, payer.Refused("approveDebitSession", approval(openDebit, "84.50")), []string{"CONFLICT input.debitSessionId"})
	w.nothingChanged()

	w.create(company, "5")
	sent := w.sent(sim.OpSessionCreate)
	rig.Equal(t, []string{sent["mandateRef"], sent["mandateSignDate"]}, []string{"M-2", signedOn})
}

func TestARevocationStopsAQueuedApproval(t *testing.T) {
	t.Parallel()
	w := start(t, shortWriteWait)
	w.StopVendor(value.Micropayment)
	queued := w.Agent().Mutate("approveDebitSession", approval(openDebit, "84.50"), "")
	w.Customer(company).Succeed("revokeMandate", vars{"bankAccountId": accountOf(company)}, "")
	w.StartVendor(value.Micropayment)
	w.Advance(pastTheDeadline)
	rig.Equal(t, rig.Complaints(w.Agent().Await(queued, "FAILED").Get("errors")), []string{"CONFLICT input.debitSessionId"})
	w.nothingChanged()
}

func TestAChangeOfAccountKeepsTheRecordOfTheOldMandate(t *testing.T) {
	t.Parallel()
	w := start(t)
	change := newAccount(company, vars{"iban": ibanOf("7700001")})
	for range 2 {
		w.Agent().Succeed("changeBankAccount", change, "")
		w.pastMandates(company).Is(`[{"reference": "M-10001", "ending": "SUPERSEDED"}]`)
	}
	rig.Equal(t, w.Agent().Refused("approveDebitSession", approval(openDebit, "84.50")), []string{"CONFLICT input.debitSessionId"})

	// SEPA lets a mandate move to another account.
	w.Agent().Succeed("changeBankAccount", newAccount(company, vars{"iban": ibanOf("7700002")}), "")
	rig.Equal(t, w.person(company, "bankAccounts { mandate { reference } }").Get("bankAccounts").Strings("mandate.reference"), []string{"null", "null", "M-NEW"})
}

func TestApprovalDebitsTheSessionsOwnAccount(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.Agent().Succeed("changeBankAccount", newAccount(company, vars{"iban": ibanOf("7700001")}), "")
	w.Agent().Succeed("recordMandate", vars{"bankAccountId": accountOf(company), "mandate": vars{"signedOn": signedOn}}, "")
	id := w.create(company, "5")

	// A refused debit from the other account leaves that one set at Micropayment.
	other := w.person(company, "bankAccounts { id }").Get("bankAccounts.1.id")
	w.failure("createDebitSession", rig.With(newDebit(company, "6"), vars{"bankAccountId": other, "options": vars{"campaign": "unknown"}}))
	rig.Equal(t, w.sent(sim.OpBankAccountSet)["iban"], ibanOf("7700001"))

	w.Agent().Succeed("approveDebitSession", approval(id, "5"), "")
	rig.Equal(t, w.theirs(id).Debited.IBAN, ibanOf("4200000"))
}

func TestALastDebitUsesItsMandateUp(t *testing.T) {
	t.Parallel()
	w := start(t)
	for number, recurrence := range map[string][2]string{company: {"ONE_OFF", "ONEOFF"}, household: {"FINAL", "FINAL"}} {
		input := rig.With(newDebit(number, "5"), vars{"options": vars{"recurrence": recurrence[0]}})
		id := w.Agent().Succeed("createDebitSession", input, "debitSession { id }").Get("debitSession.id").String()
		rig.Equal(t, w.sent(sim.OpSessionCreate)["mandateRecur"], recurrence[1])
		w.pastMandates(number).Is(`[]`)

		w.Agent().Succeed("approveDebitSession", approval(id, "5"), "")
		w.pastMandates(number).Is(`[{"reference": "M-` + number + `", "ending": "USED_UP"}]`)
		rig.Equal(t, w.Agent().Refused("createDebitSession", input), []string{"CONFLICT input.bankAccountId"})
	}
}
