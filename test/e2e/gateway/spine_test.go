//go:build unix

package gateway_test

import (
	"testing"
	"time"

	creditsim "github.com/stadttor/stadttor/connectors/creditreform/sim"
	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	utilitysim "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/test/rig"
)

func TestCreatePersonReachesSchleupenAndLinksThePIN(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	created := r.Agent().Succeed("createPerson", newPerson("Groß & Klein"), `person { customerNumber displayName addresses { street } links { vendor key } }`)

	created.Get("person.customerNumber").Is(`"ST-000001"`)
	created.Get("person.displayName").Is(`"Änne Groß & Klein"`)
	created.Get("person.links.0.vendor").Is(`"SCHLEUPEN"`)
	theirs, _ := r.Schleupen.Person(number(t, created.Get("person.links.0.key")))
	rig.Equal(t, []string{theirs.Kind, theirs.Name, theirs.Addresses[0].Street, theirs.Addresses[0].Country}, []string{"N", "Groß & Klein", "Gerbergässchen", "D"})
}

func TestAnInstalmentShowsOnceSchleupenHasFinished(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Pace: time.Hour, Settings: map[string]string{"WRITE_WAIT": "1ms"}})
	customer := r.Customer("10001")
	contract := customer.SubscribeWS(`subscription($id: ID!) { contractUpdated(id: $id) { ... on UtilityContract { instalment { amount } } } }`, vars{"id": utilityContract})
	contract.Next().Get("contractUpdated.instalment.amount").Is(`"410.00"`)

	input := newInstalment(r, "385.5")
	change := customer.Mutate("changeInstalment", input, "")
	customer.Eventually(`query($id: ID) { operation(id: $id) { progress { warnings } } }`, vars{"id": change.Get("operation.id")}, "operation.progress.warnings", "[]")
	r.Advance(time.Hour)

	contract.Next().Get("contractUpdated.instalment.amount").Is(`"385.50"`)
	customer.Await(change, "SUCCEEDED")
	rig.Equal(t, r.Schleupen.Applied(utilitysim.OpChangeInstalment, utilitysim.Key("V-10001", "385.50", input["validFrom"])), 1)
}

func TestBlockingAConsumerShowsAtOnceThoughItWasCached(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	customer := r.Customer("10001")
	rig.Equal(t, isBlocked(customer), "false")

	customer.Succeed("setParkingConsumerBlocked", blocking(true), `consumer { blocked }`).Get("consumer.blocked").Is(`true`)

	rig.Equal(t, isBlocked(customer), "true")
	rig.Equal(t, r.Entervo.Consumers(r.Entervo.Contracts()[0].ID)[0].Blocked, true)
}

func TestAClaimFollowsTheFeedsUntilItIsPaid(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	submitted := r.Agent().Succeed("submitClaim", newClaim(r, "RE-77"), `claim { id fileNumber }`)
	theirs := r.MediaFinanz.ClaimsByInvoice("RE-77")[0]
	rig.Equal(t, []any{theirs.FileNumber, theirs.Reason, theirs.Total()}, []any{submitted.Get("claim.fileNumber").String(), `Strom & Gas <2025> "Rest"`, claimsim.Cents(12300)})

	updates := r.Customer("10001").Subscribe(`subscription($id: ID!) { claimUpdated(id: $id) { status { phase } account { outstanding { amount } } } }`, vars{"id": submitted.Get("claim.id")})
	updates.Until("claimUpdated.status.phase", "IN_PROGRESS")
	rig.Must(t, r.MediaFinanz.Pay(theirs.FileNumber, 2300))
	updates.Until("claimUpdated.account.outstanding.amount", "100.00")
	rig.Must(t, r.MediaFinanz.Pay(theirs.FileNumber, 10000))
	updates.Until("claimUpdated.status.phase", "PAID").Get("claimUpdated.account.outstanding.amount").Is(`"0.00"`)
}

func TestAReportComesAtOnceOrThroughTheMailbox(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Pace: time.Hour})
	agent := r.Agent()
	compact := newReport(company)
	compact["product"] = "PRTY-3"
	agent.Succeed("orderCreditReport", compact, `creditReport { status solvencyIndex }`).Get("creditReport").Is(`{"status": "DELIVERED", "solvencyIndex": 215}`)
	rig.Equal(t, r.Creditreform.Count(creditsim.OpReport), 1)

	ordered := agent.Succeed("orderCreditReport", newReport(household), `creditReport { id }`)
	updates := agent.SubscribeWS(`subscription($id: ID!) { creditReportUpdated(id: $id) { status } }`, vars{"id": ordered.Get("creditReport.id")})
	updates.Next().Get("creditReportUpdated.status").Is(`"ORDERED"`)
	r.Advance(time.Hour)
	updates.Until("creditReportUpdated.status", "DELIVERED")
	rig.Equal(t, r.Creditreform.Count(creditsim.OpOrder), 1)
}

func TestADebitIsCreatedApprovedAndCharged(t *testing.T) {
	t.Parallel()
	// With so slow a sweep, only a notification can bring the news.
	r := rig.Start(t, rig.Options{Pace: time.Hour, Settings: map[string]string{"MICROPAYMENT_SWEEP": "100h"}})
	customer := r.Customer("10001")
	session := customer.Succeed("createDebitSession", newDebit("19.90"), `debitSession { id reference status }`).Get("debitSession")
	session.Get("status").Is(`"AWAITING_APPROVAL"`)
	// Micropayment has overwritten the payer's earlier debit. Approving it would create it again.
	customer.Query(`query($id: ID!) { debitSession(id: $id) { status } }`, vars{"id": openDebit}).Get("debitSession.status").Is(`"AWAITING_APPROVAL"`)

	updates := customer.SubscribeWS(`subscription($id: ID!) { debitSessionUpdated(id: $id) { status open { amount } transactions { kind amount { amount } } } }`, vars{"id": session.Get("id")})
	customer.Succeed("approveDebitSession", approval(session.Get("id"), "19.9"), `debitSession { status }`).Get("debitSession.status").Is(`"APPROVED"`)
	updates.Until("debitSessionUpdated.status", "APPROVED")
	r.Advance(time.Hour)

	updates.Until("debitSessionUpdated.status", "CHARGED").Get("debitSessionUpdated").
		Is(`{"status": "CHARGED", "open": {"amount": "0.00"}, "transactions": [{"kind": "BOOKING", "amount": {"amount": "19.90"}}]}`)
	theirs, _ := r.Micropayment.Test().Session(session.Get("reference").String())
	rig.Equal(t, []any{theirs.Amount, theirs.Title, theirs.MandateRef}, []any{int64(1990), "Parkgebühr März", "M-10001"})
	rig.Equal(t, r.Micropayment.Applied(debitsim.OpSessionApprove, theirs.ID), 1)
}
