//go:build unix

package debit_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAFirstDebitCreatesTheCustomerAndIsCollected(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.person(newcomer, "debitCustomer { reference }").Is(`{"debitCustomer": null}`)

	session := w.Agent().Succeed("createDebitSession", rig.With(newDebit(newcomer, "1234.5"), vars{"options": vars{
		"statementText": "Stadtwerke 100% = Süd", "payerIp": "192.0.2.7", "campaign": "portal", "webmasterAccount": "77", "webmasterCampaign": "frühling",
		"parameters": []vars{{"key": "invoice", "value": "RE 1&2=3"}},
	}}), `debitSession { id reference status parameters { key value } advanceNotice { mandateReference creditorId dueOn sequence } }`).Get("debitSession")
	id, reference := session.Get("id").String(), session.Get("reference").String()

	const customer = "stdemo10004"
	w.wasSent(sim.OpCustomerCreate, form{"customerId": customer})
	w.wasSent(sim.OpAddressSet, form{
		"customerId": customer, "firstName": "Ayşe", "surName": "Weiß", "street": "Mühlenstraße 16", "zip": "04999", "city": "Musterbrück", "country": "DE",
	})
	w.wasSent(sim.OpContactDataSet, form{"customerId": customer, "email": "kunde10004@example.org"})
	w.wasSent(sim.OpBankAccountSet, form{
		"customerId": customer, "iban": ibanOf("4200003"), "accountHolder": "Ayşe Weiß",
		"holderAddress": "Mühlenstraße 16", "holderZip": "04999", "holderCity": "Musterbrück", "holderCountry": "DE",
	})
	w.wasSent(sim.OpSessionCreate, form{
		"customerId": customer, "sessionId": reference, "project": "stadtwerke", "amount": "123450", "currency": "EUR",
		"title": "Gebühr März & April", "payText": "Stadtwerke 100% = Süd", "ip": "192.0.2.7",
		"projectCampaign": "portal", "account": "77", "webmasterCampaign": "frühling",
		"mandateRef": "M-10004", "mandateSignDate": "2021-07-01", "mandateRecur": "RECURRING",
		"freeParams[invoice]": "RE 1&2=3", "freeParams[stadttor]": value.ID(id).Unique(),
	})
	session.Get("status").Is(`"AWAITING_APPROVAL"`)
	session.Get("parameters").Is(`[{"key": "invoice", "value": "RE 1&2=3"}]`)
	session.Get("advanceNotice").Is(fmt.Sprintf(`{"mandateReference": "M-10004", "creditorId": "DE98ZZZ09999999999", "dueOn": %q, "sequence": "FIRST"}`,
		value.Today(w.theirs(id).PayDate)))

	w.Customer(newcomer).Succeed("approveDebitSession", approval(id, "1234.50"), "")
	w.wasSent(sim.OpSessionGet, form{"sessionId": reference})
	w.wasSent(sim.OpSessionApprove, form{"sessionId": reference})

	w.Advance(chargeAfter)
	w.await(id, "status", "CHARGED").Is(`{"status": "CHARGED", "open": {"amount": "0.00"}, "returnFee": {"amount": "0.00"}, "reason": null,
		"transactions": [{"kind": "BOOKING", "amount": {"amount": "1234.50"}}]}`)
	w.wasSent(sim.OpTransactionList, form{"sessionId": reference})
	w.wasSent(sim.OpTransactionGet, form{"transactionId": w.theirs(id).Transactions[0].ID})

	w.session(w.create(newcomer, "1"), "advanceNotice { sequence }").Is(`{"advanceNotice": {"sequence": "RECURRING"}}`)
	rig.Equal(t, w.Micropayment.Count(sim.OpCustomerCreate), 1)
}

func TestEveryDebitThatAwaitsApprovalCanBeApproved(t *testing.T) {
	t.Parallel()
	for name, keepID := range map[string]bool{"under its own id": false, "under the older one's id": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t, shortWriteWait)
			w.Micropayment.SetKeepOverwrittenID(keepID)
			older := w.create(company, "84.50")

			w.Micropayment.Inject(simkit.Fault{Op: sim.OpSessionCreate, DropAnswer: true})
			payload := w.lose("createDebitSession", newDebit(company, "20"))
			w.Agent().Await(payload, "SUCCEEDED")
			newer := payload.Get("debitSession.id").String()
			rig.Equal(t, w.Micropayment.Count(sim.OpSessionCreate), 2)

			for _, id := range []string{openDebit, newer, older} {
				amount := w.session(id, "amount { amount }").Get("amount.amount").String()
				w.session(id, "status").Is(`{"status": "AWAITING_APPROVAL"}`)
				w.Agent().Succeed("approveDebitSession", approval(id, amount), "")
			}
			w.Advance(chargeAfter)
			for id, amount := range map[string]string{openDebit: "84.50", older: "84.50", newer: "20.00"} {
				w.await(id, "status", "CHARGED").Get("transactions").Is(`[{"kind": "BOOKING", "amount": {"amount": "` + amount + `"}}]`)
			}
			rig.Equal(t, w.Micropayment.Count(sim.OpSessionApprove), 3)
		})
	}
}

func TestAPayersWritesKeepTheirOrderThroughAnOutage(t *testing.T) {
	t.Parallel()
	w := start(t, shortWriteWait)
	w.StopVendor(value.Micropayment)
	agent := w.Agent()
	first := agent.Mutate("createDebitSession", newDebit(company, "10"), "debitSession { id status }").Get("debitSession")
	first.Get("status").Is(`"PENDING"`)
	agent.Mutate("approveDebitSession", approval(first.Get("id").String(), "10"), "")
	rig.Equal(t, agent.Refused("approveDebitSession", approval(first.Get("id").String(), "10")), []string{"CONFLICT input.debitSessionId"})
	second := agent.Mutate("createDebitSession", newDebit(company, "20"), "debitSession { id }")

	w.StartVendor(value.Micropayment)
	w.Advance(pastTheDeadline)
	agent.Await(second, "SUCCEEDED")
	rig.Equal(t, w.theirs(first.Get("id").String()).Status, sim.StatusApproved)
	rig.Equal(t, w.theirs(second.Get("debitSession.id").String()).Status, sim.StatusInit)
}

func TestADebitIsNotApprovedForAnotherAmount(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.Micropayment.SetIgnoreAmount(true)
	id := w.create(company, "19.90")
	w.session(id, "amount { amount } requestedAmount { amount }").Is(`{"amount": {"amount": "1.00"}, "requestedAmount": {"amount": "19.90"}}`)
	for _, expected := range []string{"19.90", "1.00"} {
		rig.Equal(t, w.Agent().Refused("approveDebitSession", approval(id, expected)), []string{"CONFLICT input.expectedAmount"})
	}

	// Here only the look before the approval can tell.
	w.StopVendor(value.Micropayment)
	w.Settings["STADTTOR_WRITE_WAIT"] = "20ms"
	w.Restart()
	id = w.Agent().Mutate("createDebitSession", newDebit(household, "19.90"), "debitSession { id }").Get("debitSession.id").String()
	queued := w.Agent().Mutate("approveDebitSession", approval(id, "19.90"), "")
	w.StartVendor(value.Micropayment)
	w.Advance(pastTheDeadline)
	rig.Contains(t, w.Agent().Await(queued, "FAILED").Get("errors.0.message").String(), "19.90", "1.00", "ignore amounts")
	rig.Equal(t, w.Micropayment.Count(sim.OpSessionApprove), 0)
}

func TestASessionThatEndedUnnoticedIsNotApproved(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.Micropayment.InjectNotificationFault(sim.NotificationFault{Lose: true})
	rig.Must(t, w.Micropayment.Test().Expire(w.reference(openDebit)))

	rig.Contains(t, w.failure("approveDebitSession", approval(openDebit, "84.50")).Get("0.message").String(), "EXPIRED")
	w.await(openDebit, "status", "EXPIRED")
	rig.Equal(t, w.Micropayment.Count(sim.OpSessionApprove), 0)
}

func TestAnExternalBookingMovesWhatIsOpen(t *testing.T) {
	t.Parallel()
	w := start(t)
	yesterday := w.Today().AddDays(-1)
	w.Agent().Succeed("bookDebitTransaction", rig.With(booking(returnedDebit, "-2.5"), vars{"date": yesterday, "description": "Mahngebühr"}), "")
	w.await(returnedDebit, "open.amount", "61.60").Get("transactions.2").Is(`{"kind": "EXTERNAL", "amount": {"amount": "-2.50"}}`)

	sent := w.sent(sim.OpTransactionCreate)
	description, mark, _ := strings.Cut(sent["description"], " ")
	sent["description"] = description
	rig.Equal(t, sent, form{"sessionId": w.reference(returnedDebit), "amount": "-250", "date": yesterday.String(), "description": "Mahngebühr"})
	rig.Contains(t, mark, "(st")

	w.Agent().Succeed("bookDebitTransaction", booking(returnedDebit, "61.60"), "")
	w.await(returnedDebit, "status", "REPAID").Get("returnFee.amount").Is(`"3.00"`)
}

func TestABookingIsNeverSentTwice(t *testing.T) {
	t.Parallel()
	w := start(t, shortWriteWait)
	w.Micropayment.Inject(simkit.Fault{Op: sim.OpTransactionCreate, DropAnswer: true})
	w.Agent().Await(w.lose("bookDebitTransaction", booking(returnedDebit, "10")), "SUCCEEDED")

	// The first booking, alike in all that was asked for, must not pass for this one.
	w.Micropayment.Inject(simkit.Fault{Op: sim.OpTransactionCreate, DropRequest: true})
	w.Agent().Await(w.lose("bookDebitTransaction", booking(returnedDebit, "10")), "NEEDS_REVIEW")
	rig.Equal(t, w.Micropayment.Count(sim.OpTransactionCreate), 2)
	w.await(returnedDebit, "open.amount", "49.10")
}

func TestASessionsParametersAreSetAndDeleted(t *testing.T) {
	t.Parallel()
	w := start(t)
	set := func(parameters ...vars) {
		w.Agent().Succeed("setDebitSessionParameters", vars{"debitSessionId": chargedDebit, "parameters": parameters}, "")
	}
	set(vars{"key": "old", "value": "x"}, vars{"key": "note", "value": "vom Konto " + ibanOf("4200000")})
	set(vars{"key": "old"})
	w.wasSent(sim.OpSessionSet, form{"sessionId": w.reference(chargedDebit), "freeParams[old]": ""})

	query, id := sessionQuery("parameters { key value }"), vars{"id": chargedDebit}
	w.Agent().Eventually(query, id, "debitSession.parameters", `[{"key":"note","value":"vom Konto `+ibanOf("4200000")+`"}]`)
	w.Analyst().Query(query, id).Get("debitSession.parameters.0.value").Is(`"vom Konto DE****************0000"`)
	w.Customer(company).Query(`{ me { operations { totalCount } } }`, nil).Get("me.operations.totalCount").Is(`0`)
}

func TestBadInputIsRefusedBeforeSending(t *testing.T) {
	t.Parallel()
	w := start(t)
	options := func(o vars) vars { return rig.With(newDebit(company, "1"), vars{"options": o}) }
	parameters := func(p ...vars) vars { return vars{"debitSessionId": chargedDebit, "parameters": p} }
	for _, test := range []struct {
		mutation string
		input    vars
		want     string
	}{
		{"createDebitSession", newDebit(company, "1.005"), "INVALID input.amount.amount"},
		{"createDebitSession", newDebit(company, "-1"), "INVALID input.amount.amount"},
		{"createDebitSession", rig.With(newDebit(company, "1"), vars{"title": strings.Repeat("ü", 101)}), "INVALID input.title"},
		{"createDebitSession", options(vars{"statementText": strings.Repeat("x", 141)}), "INVALID input.options.statementText"},
		{"createDebitSession", options(vars{"payerIp": "192.0.2"}), "INVALID input.options.payerIp"},
		{"createDebitSession", options(vars{"parameters": []vars{{"key": "stadttor", "value": "x"}}}), "INVALID input.options.parameters.0.key"},
		{"bookDebitTransaction", booking(chargedDebit, "0"), "INVALID input.amount.amount"},
		{"bookDebitTransaction", booking(chargedDebit, "-0.001"), "INVALID input.amount.amount"},
		{"bookDebitTransaction", booking(openDebit, "1"), "CONFLICT input.debitSessionId"},
		{"bookDebitTransaction", rig.With(booking(chargedDebit, "1"), vars{"date": w.Today().AddDays(2)}), "INVALID input.date"},
		{"setDebitSessionParameters", parameters(vars{"key": "a]&b", "value": "x"}), "INVALID input.parameters.0.key"},
		{"setDebitSessionParameters", parameters(vars{"key": "a", "value": "x"}, vars{"key": "a"}), "INVALID input.parameters.1.key"},
		{"setDebitCustomerContact", vars{"personId": personOf(company), "email": "Bäckerei <a@example.org>"}, "INVALID input.email"},
		{"setDebitAccountBarred", vars{"iban": "DE00888888880004200000", "barred": true}, "INVALID input.iban"},
		{"recordMandate", vars{"bankAccountId": accountOf(company), "mandate": vars{"reference": "M 1", "signedOn": signedOn}}, "INVALID input.mandate.reference"},
		{"resetDebitTestData", vars{"allPayers": false}, "INVALID input.allPayers"},
	} {
		t.Run(test.mutation+" "+test.want, func(t *testing.T) {
			rig.Equal(t, w.Admin().In(t).Refused(test.mutation, test.input), []string{test.want})
		})
	}
	rig.Equal(t, w.Customer(company).Do(rig.Mutation("createDebitSession", "k", options(vars{"recurrence": "FINAL"}), "")).Codes(), []string{"FORBIDDEN"})
	rig.Equal(t, w.Micropayment.Count(""), 0)
}

func TestARefusalKeepsTheVendorsCodeAndHidesAccountNumbers(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.failure("createDebitSession", rig.With(newDebit(company, "1"), vars{"options": vars{"campaign": "unknown"}})).Get("0.vendorCode").Is(`"3124"`)
	w.session(openDebit, "status").Is(`{"status": "AWAITING_APPROVAL"}`)

	w.Micropayment.Inject(simkit.Fault{Op: sim.OpBankAccountSet, Answer: sim.Refusal(4002, ibanOf("4200000")+" ist erloschen")})
	w.failure("createDebitSession", newDebit(company, "1")).
		Is(`[{"code": "VENDOR_REJECTED", "field": null, "vendorCode": "4002", "message": "Micropayment refused: DE****************0000 ist erloschen"}]`)
}
