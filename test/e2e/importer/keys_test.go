//go:build unix

package importer_test

import (
	"errors"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestOneKeyBelongsToOnePerson(t *testing.T) {
	o := start(t)
	file := lines("Kundennummer;Name;PIN", "1;Eins;501", "2;Zwei;")
	o.imports("persons", file, "2 added")
	exported, agent, one, two := time.Now(), o.Agent(), o.idOf("1"), o.idOf("2")
	link := func(id, vendor, key string) vars { return vars{"personId": id, "vendor": vendor, "key": key} }
	for _, test := range []struct {
		input vars
		want  string
	}{
		{link(two, "SCHLEUPEN", "0501"), "CONFLICT input.key"},
		{link(one, "SCHLEUPEN", "502"), "CONFLICT input.personId"},
		{link(two, "SCHLEUPEN", "-1"), "INVALID input.key"},
		{link(two, "CREDITREFORM", "12"), "INVALID input.key"},
		{link(two, "MICROPAYMENT", " "), "REQUIRED input.key"},
		{link(two, "ENTERVO", "1"), "INVALID input.vendor"},
		{link("per_nobody", "SCHLEUPEN", "1"), "NOT_FOUND input.personId"},
	} {
		rig.Equal(t, agent.Refused("linkVendorKey", test.input), []string{test.want})
	}
	rig.Equal(t, agent.Refused("unlinkVendorKey", vars{"personId": two, "vendor": "SCHLEUPEN"}), []string{"CONFLICT input.vendor"})

	const links = "person { links { vendor key } }"
	agent.Succeed("unlinkVendorKey", vars{"personId": one, "vendor": "SCHLEUPEN"}, links).Get("person.links").Is(`[]`)
	agent.Succeed("linkVendorKey", link(two, "SCHLEUPEN", "501"), links).Get("person.links").Is(`[{"vendor": "SCHLEUPEN", "key": "501"}]`)
	o.imports("persons", file, "2 unchanged, 0 skipped.\nIn 1 of them", asOf(exported))
	o.imports("persons", file, "line 2: the gateway's value was kept for: schleupen key")
	_, printed := o.run("persons", file, asOf(time.Now()))
	rig.Contains(t, printed, "line 2, column PIN: This key belongs to another person")
	o.imports("persons", lines("Kundennummer;Name;PIN", "2;Zwei;502"), "1 changed", asOf(time.Now()))
	o.person("2", "links { key }").Is(`{"links": [{"key": "502"}]}`)

	// A write that waits would go out under the next key.
	o.StopVendor(value.Schleupen)
	agent.Mutate("updatePerson", vars{"personId": two, "name": "Drei"}, "")
	rig.Equal(t, agent.Refused("unlinkVendorKey", vars{"personId": two, "vendor": "SCHLEUPEN"}), []string{"CONFLICT input.vendor"})
	o.imports("persons", lines("Kundennummer;Name;PIN", "2;Drei;503"), "1 unchanged, 0 skipped.\nIn 1 of them")
}

func TestDebitsComeAndGoWithTheirLink(t *testing.T) {
	const debits = `{ me { debitSessions { nodes { reference } } } }`
	o := start(t)
	vendor := o.Micropayment.Test()
	for _, customer := range []string{"old1", "old2"} {
		rig.Must(t, errors.Join(
			vendor.AddCustomer(sim.Customer{ID: customer, Account: sim.BankAccount{IBAN: ibanA, Holder: "Weiß"}}),
			vendor.AddSession(sim.Session{ID: "of-" + customer, CustomerID: customer, Amount: 2000})))
	}
	o.imports("persons", lines("customer_number;name;micropayment_id", "1;Eins;old1", "2;Zwei;"), "2 added")
	o.Agent().Succeed("linkVendorKey", vars{"personId": o.idOf("2"), "vendor": "MICROPAYMENT", "key": "old2"}, "")
	for _, number := range []string{"1", "2"} {
		o.Customer(number).Eventually(debits, nil, "me.debitSessions.nodes.0.reference", "of-old"+number)
	}

	o.Agent().Succeed("unlinkVendorKey", vars{"personId": o.idOf("2"), "vendor": "MICROPAYMENT"}, "")
	o.Customer("2").Query(debits, nil).Get("me.debitSessions.nodes").Is(`[]`)
	o.imports("persons", lines("customer_number;name;micropayment_id", "1;Eins;old2"), "1 changed")
	o.Customer("1").Eventually(debits, nil, "me.debitSessions.nodes.0.reference", "of-old2")
	o.Customer("1").Query(debits, nil).Get("me.debitSessions.nodes").Is(`[{"reference": "of-old2"}]`)
}
