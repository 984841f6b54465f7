//go:build unix

package debit_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

var allPayers = vars{"allPayers": true}

func TestAnAdminTakesATestDebitThroughItsLife(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.Micropayment.InjectNotificationFault(sim.NotificationFault{Lose: true, Times: simkit.Always})
	admin, debit, reference := w.Admin(), vars{"debitSessionId": openDebit}, w.reference(openDebit)
	admin.Succeed("approveDebitSession", approval(openDebit, "84.50"), "")

	admin.Succeed("chargeTestDebits", allPayers, "")
	w.wasSent(sim.OpSessionChargeTest, form{})
	w.await(openDebit, "status", "CHARGED")

	admin.Succeed("returnTestDebit", rig.With(debit, vars{"reason": "CONTRADICTED", "code": "9055"}), "")
	w.wasSent(sim.OpSessionReverseTest, form{"sessionId": reference, "reverseReason": "CONTRADICTED", "reverseCode": "9055"})
	w.await(openDebit, "status", "REVERSED").Get("open.amount").Is(`"87.50"`)

	admin.Succeed("repayTestDebit", booking(openDebit, "7.5"), "")
	w.wasSent(sim.OpSessionRechargeTest, form{"sessionId": reference, "amount": "750"})
	w.await(openDebit, "open.amount", "80.00")
	admin.Succeed("repayTestDebit", debit, "")
	w.wasSent(sim.OpSessionRechargeTest, form{"sessionId": reference})
	w.await(openDebit, "status", "REPAID")

	admin.Succeed("resetDebitTestData", allPayers, "")
	w.wasSent(sim.OpResetTest, form{})
	w.person(company, "debitSessions { totalCount } debitCustomer { reference }").Is(`{"debitSessions": {"totalCount": 0}, "debitCustomer": null}`)
	rig.Equal(t, w.theirs(w.create(company, "5")).CustomerID, "stdemo10001")
}

func TestLiveModeSaysSoAndHasNoTestFunctions(t *testing.T) {
	t.Parallel()
	w := start(t, setting("MICROPAYMENT_MODE", "live"), setting("DATABASE_URL", servers.Database(t)))
	payer := w.Agent().Succeed("createPerson", vars{"kind": "NATURAL", "name": "Muster", "firstName": "Erika", "address": newAddress("", "Römerweg")["address"]}, "person { id }")
	who := vars{"personId": payer.Get("person.id")}
	account := w.Agent().Succeed("changeBankAccount", rig.With(newAccount("", vars{"iban": ibanOf("7700001")}), who), "person { bankAccounts { id } }")
	input := rig.With(rig.With(newDebit("", "5"), who), vars{"bankAccountId": account.Get("person.bankAccounts.0.id")})
	id := w.Agent().Succeed("createDebitSession", input, "debitSession { id }").Get("debitSession.id").String()
	w.Agent().Succeed("approveDebitSession", approval(id, "5"), "")
	w.wasSent(sim.OpSessionApprove, form{"sessionId": w.reference(id)})
	rig.Must(t, w.Micropayment.Live().Charge(w.reference(id)))
	w.await(id, "status", "CHARGED")

	for mutation, input := range map[string]vars{
		"chargeTestDebits": allPayers, "resetDebitTestData": allPayers,
		"returnTestDebit": {"debitSessionId": id}, "repayTestDebit": {"debitSessionId": id},
	} {
		rig.Contains(t, w.Admin().Mutate(mutation, input, "").Get("userErrors.0.message").String(), "live mode")
	}
}
