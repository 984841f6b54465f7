//go:build unix

package person_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	limits "github.com/stadttor/stadttor/connectors/entervo"
	entervo "github.com/stadttor/stadttor/connectors/entervo/sim"
	micropayment "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// change is one mutation of the household.
type change struct {
	mutation string
	input    func(w town) vars
	// values are the comparisons that must agree from now on.
	values []string
	// message is what mediaFinanz's clerks must be told, and task what staff must be.
	message, task string
}

func fixed(input vars) func(town) vars {
	return func(town) vars { return rig.With(input, vars{"personId": household}) }
}

// newest gives an input the id of the household's latest contact or bank account.
func newest(list, field string, more func(town) vars) func(town) vars {
	return func(w town) vars {
		ids := w.person(household, list+" { id }").Get(list).Strings("id")
		return rig.With(more(w), vars{field: ids[len(ids)-1]})
	}
}

func signed(w town) vars { return vars{"mandate": vars{"signedOn": w.Today()}} }
func nothing(town) vars  { return vars{} }

func paying(iban string) func(town) vars {
	return func(w town) vars {
		return rig.With(signed(w), vars{"personId": household, "bankAccount": vars{"iban": iban}})
	}
}

var (
	ibanA = value.NewIBAN("DE", "888888880000000001")
	ibanB = value.NewIBAN("DE", "888888880000000002")
)

// changes run in this order.
var changes = []change{
	{mutation: "updatePerson", input: fixed(vars{"name": "Neumann"}), values: []string{"name"}, message: "Neumann"},
	{mutation: "updatePerson", input: fixed(vars{"dateOfBirth": "1960-02-29"}), values: []string{"birthday"}, message: "1960-02-29"},
	{mutation: "updatePerson", input: fixed(vars{"marketingConsent": false}), task: "does not agree to advertising"},
	{mutation: "setPersonClerk", input: fixed(vars{"clerk": vars{"code": "MUE"}}), values: []string{"clerk"}},
	{mutation: "changeAddress", input: fixed(vars{"address": address("Neuer Weg", "112-114 a")}), values: []string{"address"}, message: "Neuer Weg 112-114 a"},
	{mutation: "addAddress", input: fixed(vars{"address": address("Gartenweg", "2")}), values: []string{"further address"}},
	{
		mutation: "updateContact", input: newest("contacts", "contactId", func(town) vars { return vars{"value": "neu@example.org"} }),
		values: []string{"e-mail"}, message: "neu@example.org",
	},
	{mutation: "addContact", input: fixed(vars{"kind": "PHONE", "value": "03415566778"}), values: []string{"phone"}, message: "03415566778"},
	{mutation: "removeContact", input: newest("contacts", "contactId", nothing), message: "gilt nicht mehr: 03415566778"},
	{mutation: "changeBankAccount", input: paying(ibanA), values: []string{"debited account", "mandate"}, message: value.MaskIBAN(ibanA)},
	{mutation: "recordMandate", input: newest("bankAccounts", "bankAccountId", signed)},
	{mutation: "revokeMandate", input: newest("bankAccounts", "bankAccountId", nothing)},
	{mutation: "recordMandate", input: newest("bankAccounts", "bankAccountId", signed)},
	{mutation: "endBankAccount", input: newest("bankAccounts", "bankAccountId", func(w town) vars { return vars{"lastDay": w.Today()} }), values: []string{"accounts"}},
	{mutation: "addBankAccount", input: fixed(vars{"bankAccount": vars{"iban": ibanB}})},
	{mutation: "changeBankAccount", input: paying(ibanB), message: value.MaskIBAN(ibanB)},
	{
		mutation: "moveHouse", message: "Umzugsweg 9",
		input: func(w town) vars {
			return vars{"personId": household, "lastDay": w.Today(), "address": address("Umzugsweg", "9"), "contractIds": []string{}}
		},
	},
}

// otherMutations also answer with a person. Each has the reason why it is not in changes.
var otherMutations = map[string]string{
	"createPerson": "TestANewPersonReachesSchleupenWithAllTheirData", "registerMe": "TestANewPersonReachesSchleupenWithAllTheirData",
	"mergePersons": "TestAMergeMovesEverything", "erasePerson": "its answer names the vendors that still hold data",
	"linkLogin": "no vendor has logins", "unlinkLogin": "no vendor has logins", "redeemActivationCode": "no vendor has logins",
	"linkVendorKey": "only the gateway has links", "unlinkVendorKey": "only the gateway has links",
	"setPaymentBlock": "only Schleupen has it", "removePaymentBlock": "only Schleupen has it",
	"setDebitCustomerParameters": "only Micropayment has it", "setDebitCustomerContact": "only Micropayment has it", "syncDebitCustomer": "it changes nothing of ours",
}

func TestEveryMutationOfAPersonIsCompared(t *testing.T) {
	t.Parallel()
	for _, field := range rig.Schema.Mutation.Fields {
		compared := slices.ContainsFunc(changes, func(c change) bool { return c.mutation == field.Name })
		if field.Type.Name() == "PersonPayload" && !compared && otherMutations[field.Name] == "" {
			t.Errorf("add %s to changes, or to otherMutations with the reason", field.Name)
		}
	}
}

func TestEveryChangeReachesEachVendorThatStoresIt(t *testing.T) {
	w := start(t, 3)
	old := w.person(household, "bankAccounts { iban mandate { reference signedOn } }").Get("bankAccounts.0")
	rig.Must(t, w.Entervo.ChangeContract(parkingContract, func(c *entervo.Contract) {
		c.PaymentType, c.IBAN = sepaCore, old.Get("iban").String()
		c.MandateReference, c.MandateDate = old.Get("mandate.reference").String(), old.Get("mandate.signedOn").String()
	}))
	w.agent.Succeed("submitClaim", vars{
		"personId": household, "invoiceNumber": "W-1", "reason": "Strom", "principal": rig.Euros("50"),
		"serviceDate": w.Today().AddDays(-60), "lastReminderDate": w.Today().AddDays(-20),
	}, "")
	messages := func() (texts []string) {
		for _, message := range w.MediaFinanz.ClaimsByInvoice("W-1")[0].Messages {
			texts = append(texts, message.Text)
		}
		return texts
	}

	var values []string
	for _, c := range changes {
		told := len(messages())
		w.agent.Succeed(c.mutation, c.input(w), "")
		if c.mutation == "moveHouse" { // The address changes on the next day.
			w.Advance(25 * time.Hour)
			w.agent.Eventually(`{ person(id: "`+household+`") { addresses { street } } }`, nil, "person.addresses.0.street", "Umzugsweg")
			servers.Until(t, "the new address is delivered", func() bool {
				return w.agent.Query(`{ operations(filter: {status: [QUEUED, RUNNING]}) { totalCount } }`, nil).Get("operations.totalCount").String() == "0"
			})
		}
		values = append(values, c.values...)
		compared := w.compare()
		for _, name := range values {
			for vendor, theirs := range compared[name].theirs {
				if ours := compared[name].ours; theirs != ours {
					t.Errorf("after %s, the %s is %q here and %q at %s", c.mutation, name, ours, theirs, vendor.Name())
				}
			}
		}
		if news := strings.Join(messages()[told:], "\n"); !strings.Contains(news, c.message) {
			t.Errorf("after %s, mediaFinanz has heard %q, without %q", c.mutation, news, c.message)
		}
		tasks := w.manualChanges(household)
		if text := strings.Join(tasks.Strings("text"), "\n"); !strings.Contains(text, c.task) || c.task == "" && text != "" {
			t.Errorf("after %s, staff have the tasks %q, want %q", c.mutation, text, c.task)
		}
		if ids := tasks.Strings("id"); len(ids) > 0 {
			w.agent.Succeed("decideTasks", vars{"taskIds": ids, "decision": "DONE"}, "")
		}
	}
}

func TestAValueThatOneVendorCannotStoreIsATaskAndReachesTheOthers(t *testing.T) {
	w := start(t, 3)
	long, me := strings.Repeat("1", limits.MaxPhoneLength+1), w.Customer("10002")
	contact := me.Succeed("addContact", vars{"personId": household, "kind": "PHONE", "value": long}, "person { contacts { id } }").Get("person.contacts.1.id")
	rig.Equal(t, w.compare()["phone"].theirs, map[value.Vendor]string{value.Schleupen: long, value.Micropayment: long, value.Entervo: ""})
	rig.Contains(t, strings.Join(w.manualChanges(household).Strings("text"), ""), "entervo", long)

	me.Succeed("updateContact", vars{"contactId": contact, "value": "03415566778"}, "")
	rig.Equal(t, w.compare()["phone"].theirs[value.Entervo], "03415566778")
	w.manualChanges(household).Is(`[]`)
}

func TestANewPersonReachesSchleupenWithAllTheirData(t *testing.T) {
	w := start(t, 3)
	created := w.agent.Succeed("createPerson", newcomer("Neu"), "person { id }").Get("person.id").String()
	rig.Equal(t, w.inSchleupen(created).Name, "Neu")

	visitor := w.As(auth.Caller{Role: auth.Customer, Subject: "visitor"})
	id := visitor.Succeed("registerMe", newcomer("Gast"), "person { id }").Get("person.id").String()
	visitor.Succeed("addContact", vars{"personId": id, "kind": "EMAIL", "value": "gast@example.org"}, "")
	visitor.Succeed("addAddress", vars{"personId": id, "address": address("Gartenweg", "2")}, "")
	account := visitor.Mutate("addBankAccount", vars{"personId": id, "bankAccount": vars{"iban": ibanA}}, "")
	w.person(id, "links { key }").Is(`{"links": []}`)

	signUp := w.agent.Query(`{ tasks(filter: {kind: [SIGN_UP]}) { nodes { id } } }`, nil).Get("tasks.nodes").Strings("id")
	w.agent.Succeed("decideTasks", vars{"taskIds": signUp, "decision": "APPROVE"}, "")
	visitor.Await(account, "SUCCEEDED")
	servers.Until(t, "Schleupen has all of it", func() bool {
		theirs := w.inSchleupen(id)
		return theirs.Name == "Gast" && len(theirs.Addresses) == 2 && len(theirs.Contacts) == 1 && len(theirs.BankAccounts) == 1
	})
}

func TestBankNameSendsNothingForSomeoneUnverified(t *testing.T) {
	w := start(t, 3)
	visitor := w.As(auth.Caller{Role: auth.Customer, Subject: "visitor"})
	ask := func() rig.JSON {
		return visitor.Query(`query($iban: String) { byIBAN: bankName(iban: $iban) byCode: bankName(bankCode: "88888888") }`, vars{"iban": ibanA})
	}
	ask().Is(`{"byIBAN": null, "byCode": null}`)
	visitor.Succeed("registerMe", newcomer("Gast"), "")
	ask().Is(`{"byIBAN": null, "byCode": null}`)
	rig.Equal(t, w.Micropayment.Count(micropayment.OpBankCheck), 0)

	signUp := w.agent.Query(`{ tasks(filter: {kind: [SIGN_UP]}) { nodes { id } } }`, nil).Get("tasks.nodes").Strings("id")
	w.agent.Succeed("decideTasks", vars{"taskIds": signUp, "decision": "APPROVE"}, "")
	ask().Is(`{"byIBAN": "Testbank", "byCode": "Testbank"}`)
}
