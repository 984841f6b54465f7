//go:build unix

package debit_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestTheClassicGenerationSendsBankCodesInLatin1(t *testing.T) {
	t.Parallel()
	w := start(t, classic)
	id := w.create(newcomer, "19.90")

	const customer = "stdemo10004"
	w.wasSent(sim.OpAddressSet, form{
		"customerId": customer, "firstName": "Ayse", "surName": "Wei\xdf", "street": "M\xfchlenstra\xdfe 16", "zip": "04999", "city": "Musterbr\xfcck", "country": "DE",
	})
	w.wasSent(sim.OpBankAccountSet, form{
		"customerId": customer, "country": "DE", "bankCode": "88888888", "accountNumber": "0004200003", "accountHolder": "Ayse Wei\xdf",
	})
	w.wasSent(sim.OpSessionCreate, form{
		"customerId": customer, "sessionId": w.reference(id), "project": "stadtwerke", "amount": "1990", "currency": "EUR",
		"title": "Geb\xfchr M\xe4rz & April", "freeParams[stadttor]": value.ID(id).Unique(),
	})
	w.person(newcomer, "debitCustomer { bankAccount { iban holder } }").Get("debitCustomer.bankAccount").
		Is(`{"iban": "` + ibanOf("4200003") + `", "holder": "Ayse Weiß"}`)

	w.Agent().Succeed("approveDebitSession", approval(id, "19.90"), "")
	w.Advance(chargeAfter)
	w.await(id, "status", "CHARGED")
	w.Admin().Succeed("returnTestDebit", vars{"debitSessionId": id}, "")
	w.await(id, "status", "REVERSED")
	w.session(id, "title reason advanceNotice { dueOn }").Is(`{"title": "Gebühr März & April", "reason": "Rücklastschrift", "advanceNotice": null}`)

	w.Agent().Succeed("syncDebitCustomer", vars{"personId": personOf(company)}, "")
	rig.Equal(t, w.sent(sim.OpAddressSet)["surName"], "B\xe4ckerei Sch\xe4fer & S\xf6hne GmbH")
}

func TestTheClassicGenerationRefusesWhatItCannotHold(t *testing.T) {
	t.Parallel()
	w := start(t, classic)
	for _, test := range []struct {
		mutation string
		input    vars
		want     string
	}{
		{"createDebitSession", rig.With(newDebit(company, "1"), vars{"title": "Счёт"}), "INVALID input.title"},
		{"createDebitSession", rig.With(newDebit(company, "1"), vars{"options": vars{"recurrence": "FINAL"}}), "INVALID input.options.recurrence"},
		{"setDebitCustomerParameters", vars{"personId": personOf(company), "parameters": []vars{{"key": "name", "value": "Łukasz"}}}, "INVALID input.parameters.0.value"},
		{"returnTestDebit", vars{"debitSessionId": chargedDebit, "reason": "CONTRADICTED"}, "INVALID input.reason"},
	} {
		t.Run(test.mutation+" "+test.want, func(t *testing.T) {
			rig.Equal(t, w.Admin().In(t).Refused(test.mutation, test.input), []string{test.want})
		})
	}

	// The gateway takes these changes, and staff must carry them to Micropayment.
	for i, change := range []struct {
		mutation string
		input    vars
	}{
		{"changeBankAccount", newAccount(company, vars{"iban": ibanOf("7700001"), "holder": "Иванов"})},
		{"changeBankAccount", rig.With(newAccount(defaulter, vars{"iban": value.NewIBAN("AT", "9999900000000001"), "bic": "TESTATW0"}),
			vars{"mandate": vars{"signedOn": signedOn}})},
		{"changeAddress", newAddress(household, "Οδός Ερμού")},
	} {
		w.Agent().Succeed(change.mutation, change.input, "")
		tasks := w.Agent().Query(`{ tasks(filter: {kind: [MANUAL_CHANGE]}) { nodes { text } } }`, nil).Get("tasks.nodes").Strings("text")
		rig.Equal(t, len(slices.DeleteFunc(tasks, func(text string) bool { return !strings.Contains(text, "Micropayment") })), i+1)
	}
	w.nothingChanged()
}
