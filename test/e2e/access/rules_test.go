//go:build unix

package access_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const (
	neighbour = "per_demo10003"
	accounts  = `person { bankAccounts { id iban mandateLastDay mandate { reference signedOn } } }`
)

var (
	companyIBAN = value.NewIBAN("DE", "888888880004200000")
	freshIBAN   = value.NewIBAN("DE", "888888880000000077")
)

func paying(person, iban string) vars {
	return vars{"personId": person, "bankAccount": vars{"iban": iban}, "mandate": vars{"signedOn": "2024-01-01"}}
}

// tasks returns a person's open tasks of a kind.
func (w town) tasks(person, kind string) rig.JSON {
	return w.Agent().Query(`query($id: ID, $kind: [TaskKind!]) { tasks(filter: {personId: $id, kind: $kind}) { nodes { id text } } }`,
		vars{"id": person, "kind": kind}).Get("tasks.nodes")
}

func decision(task rig.JSON, is string) vars {
	return vars{"taskIds": []rig.JSON{task.Get("id")}, "decision": is}
}

func TestNameAndBirthdayAskStaff(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	customer, agent := w.Customer("10002"), w.Agent()
	const read = `{ me { name dateOfBirth } }`
	before := customer.Query(read, nil).Get("me")

	// A form sends its unchanged fields too.
	customer.Succeed("updatePerson", vars{
		"personId": household, "name": "Müller", "firstName": "Käthe", "secondName": nil, "dateOfBirth": before.Get("dateOfBirth"),
		"title": "Dr", "marketingConsent": true,
	}, "")
	for field, changed := range (vars{"firstName": "Kati", "secondName": "c/o Dritter", "nameAddition1": "i. L.", "dateOfBirth": nil}) {
		agent.TaskOf(customer.Mutate("updatePerson", vars{"personId": household, field: changed}, ""))
	}
	asked := customer.Mutate("updatePerson", vars{"personId": household, "name": "Schmidt", "dateOfBirth": "1970-01-01"}, "")
	rig.Contains(t, agent.TaskOf(asked).Get("text").String(), "Käthe Müller", "Käthe Schmidt", "1970-01-01")
	customer.Query(read, nil).Get("me").Is(before.String())
	agent.Approve(asked)
	customer.Query(read, nil).Get("me").Is(`{"name": "Schmidt", "dateOfBirth": "1970-01-01"}`)
}

func TestTheOrdinaryCaseIsInstant(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	customer := w.Customer("10002")
	address := newcomer("")["address"]
	customer.Succeed("changeAddress", vars{"personId": household, "address": address}, "")
	customer.Succeed("addAddress", vars{"personId": household, "address": vars{"poBox": "12", "postalCode": "04999", "city": "Musterbrück"}}, "")
	phone := customer.Succeed("addContact", vars{"personId": household, "kind": "PHONE", "value": "0341 123"}, "person { contacts { id } }").Get("person.contacts.1.id")
	customer.Succeed("updateContact", vars{"contactId": phone, "value": "0341 124"}, "")
	customer.Succeed("removeContact", vars{"contactId": phone}, "")
	account := customer.Succeed("changeBankAccount", paying(household, freshIBAN), accounts).Get("person.bankAccounts.1.id")
	customer.Succeed("revokeMandate", vars{"bankAccountId": account}, "")
	customer.Succeed("recordMandate", vars{"bankAccountId": account, "mandate": vars{"signedOn": w.Today()}}, "")
	customer.Succeed("endBankAccount", vars{"bankAccountId": account, "lastDay": w.Today().AddDays(1)}, "")
	customer.Succeed("addBankAccount", vars{"personId": household, "bankAccount": vars{"iban": freshIBAN}}, "")
	w.tasks(household, "CUSTOMER_REQUEST").Is(`[]`)
}

func TestAnotherPersonsIBANAsksStaffOnce(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	customer, agent := w.Customer("10002"), w.Agent()
	agent.TaskOf(w.Customer("10003").Mutate("changeBankAccount", paying(neighbour, strings.ToLower(companyIBAN)), ""))
	asked := customer.Mutate("addBankAccount", vars{"personId": household, "bankAccount": vars{"iban": companyIBAN}}, accounts)
	rig.Equal(t, len(asked.Get("person.bankAccounts").List()), 1)
	rig.Contains(t, agent.TaskOf(asked).Get("text").String(), "10001")
	agent.Approve(asked)
	customer.Succeed("changeBankAccount", paying(household, companyIBAN), "")

	abroad := rig.With(paying(household, ""), vars{"bankAccount": vars{"iban": value.NewIBAN("TR", "0006100519786457841326"), "bic": "TESTTRIS"}})
	rig.Contains(t, agent.TaskOf(customer.Mutate("changeBankAccount", abroad, "")).Get("text").String(), "SEPA")
}

func TestOnlyStaffUndoWhatTheyStopped(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	agent := w.Agent()
	agent.Succeed("revokeMandate", vars{"bankAccountId": "bnk_demo10002"}, "")
	// Adding the account again does not wash the mark off.
	agent.Approve(w.Customer("10002").Mutate("addBankAccount", vars{"personId": household, "bankAccount": vars{"iban": value.NewIBAN("DE", "888888880004200001")}}, ""))
	agent.Approve(w.Customer("10002").Mutate("recordMandate", vars{"bankAccountId": "bnk_demo10002", "mandate": vars{"signedOn": w.Today()}}, ""))
	w.Customer("10002").Succeed("recordMandate", vars{"bankAccountId": "bnk_demo10002", "mandate": vars{"signedOn": w.Today()}}, "")

	agent.Succeed("endBankAccount", vars{"bankAccountId": "bnk_demo10003", "lastDay": w.Today().AddDays(1)}, "")
	agent.TaskOf(w.Customer("10003").Mutate("changeBankAccount", paying(neighbour, value.NewIBAN("DE", "888888880004200002")), ""))
}

func TestTheGatewayNamesAndDatesACustomersMandate(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	w.AvoidMidnight()
	claimed := vars{"reference": "M-10001", "signedOn": "1990-01-01"}
	for mutation, input := range map[string]vars{
		"recordMandate":     {"bankAccountId": "bnk_demo10002", "mandate": claimed},
		"changeBankAccount": rig.With(paying(household, value.NewIBAN("DE", "888888880004200001")), vars{"mandate": claimed}),
	} {
		mandate := w.Customer("10002").Succeed(mutation, input, accounts).Get("person.bankAccounts.0.mandate")
		rig.Equal(t, mandate.Get("signedOn").String(), w.Today().String())
		rig.Equal(t, mandate.Get("reference").String()[:3], "ST-")
	}
}

func TestAReferenceIsOnePersonsForGood(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	for range 2 {
		for _, reference := range []string{"M-10001", "m-10001"} {
			mandate, taken := vars{"reference": reference, "signedOn": "2024-01-01"}, []string{"CONFLICT input.mandate.reference"}
			rig.Equal(t, w.Agent().Refused("recordMandate", vars{"bankAccountId": "bnk_demo10002", "mandate": mandate}), taken)
			rig.Equal(t, w.Agent().Refused("changeBankAccount", rig.With(paying(household, freshIBAN), vars{"mandate": mandate})), taken)
		}
		w.Agent().Mutate("revokeMandate", vars{"bankAccountId": "bnk_demo10001"}, "")
	}
}

func TestAMandateLapses(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	imported := w.Agent().Query(`{ person(id: "`+company+`") { bankAccounts { mandateLastDay } } }`, nil).Get("person.bankAccounts.0.mandateLastDay")
	rig.Equal(t, imported.String() > value.Today(w.Now().Add(1090*24*time.Hour)).String(), true)
	w.Agent().Succeed("recordMandate", vars{"bankAccountId": "bnk_demo10001", "mandate": vars{"signedOn": "2016-02-29"}}, accounts).
		Get("person.bankAccounts.0.mandateLastDay").Is(`"2019-02-28"`)
}

func TestSomeoneWithABlockStaysWithinReach(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	abroad := vars{"street": "Ring", "houseNumber": "1", "postalCode": "1010", "city": "Wien", "country": "AT"}
	w.Customer("10003").Succeed("changeAddress", vars{"personId": neighbour, "address": abroad}, "")
	w.Agent().Succeed("setPaymentBlock", vars{"personId": household, "bookingNumber": "3010002"}, "")
	w.Agent().TaskOf(w.Customer("10002").Mutate("changeAddress", vars{"personId": household, "address": abroad}, ""))
	w.Customer("10002").Succeed("changeAddress", vars{"personId": household, "address": newcomer("")["address"]}, "")
}

func TestAnErasedPersonsNumberIsRetired(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	input := rig.With(newcomer("Gast"), vars{"customerNumber": "70001"})
	id := w.Agent().Succeed("createPerson", input, "person { id }").Get("person.id")
	w.Admin().Succeed("erasePerson", vars{"personId": id}, "")
	rig.Equal(t, w.Agent().Refused("createPerson", input), []string{"CONFLICT input.customerNumber"})
	rig.Equal(t, me(w.Customer("70001")), "null")
}
