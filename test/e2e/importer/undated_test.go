//go:build unix

package importer_test

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/stadttor/stadttor/test/rig"
)

const household = "utc_demo10002"

func (o *office) contract(id, selection string) rig.JSON {
	o.t.Helper()
	rig.Must(o.t, o.App.Log.CatchUp(o.t.Context()))
	return o.Agent().Query(`query($id: ID!) { node(id: $id) { ... on UtilityContract { `+selection+` } } }`, vars{"id": id}).Get("node")
}

func TestAnUndatedFileKeepsAContractsChangesUntilItAgrees(t *testing.T) {
	o := start(t)
	lastDay := o.Today().AddDays(60).String()
	o.Agent().Succeed("changeInstalment", vars{"contractId": household, "amount": rig.Euros("60"), "validFrom": o.Today()}, "")
	o.Agent().Succeed("changeTariff", vars{"contractId": household, "tariffCode": "STROM-N", "validFrom": o.Today()}, "")
	o.Agent().Succeed("endUtilityContract", vars{"contractId": household, "lastDay": lastDay}, "")
	file := func(cells string) string {
		return lines("Kundennummer;Vertragsnummer;Sparte;Vertragsende;Tarif;Abschlag", "10002;V-10002;ST;"+cells)
	}
	const selection = "validUntil tariff { code } instalment { amount }"
	for range 2 {
		o.imports("utility-contracts", file(";STROM-H;55"), "line 2: the gateway's value was kept for: start or end, tariff, instalment")
	}
	o.contract(household, selection).Is(fmt.Sprintf(`{"validUntil": %q, "tariff": {"code": "STROM-N"}, "instalment": {"amount": "60.00"}}`, lastDay))

	// A dry run agrees to nothing, and each part agrees by itself.
	o.imports("utility-contracts", file(lastDay+";STROM-N;60"), "1 unchanged", "--dry-run")
	o.imports("utility-contracts", file(";STROM-H;60"), "kept for: start or end, tariff\n")
	o.imports("utility-contracts", file(";STROM-H;75"), "1 changed")
	o.contract(household, selection).Is(fmt.Sprintf(`{"validUntil": %q, "tariff": {"code": "STROM-N"}, "instalment": {"amount": "75.00"}}`, lastDay))
	o.imports("utility-contracts", file(lastDay+";STROM-N;75"), "1 unchanged")
	o.imports("utility-contracts", file(";STROM-H;75"), "1 changed")
	o.contract(household, selection).Is(`{"validUntil": null, "tariff": {"code": "STROM-H"}, "instalment": {"amount": "75.00"}}`)

	o.Agent().Succeed("changeInstalment", vars{"contractId": household, "amount": rig.Euros("80"), "validFrom": o.Today()}, "")
	o.imports("utility-contracts", file(";STROM-H;75"), "kept for: instalment")
}

func TestAnUndatedFileKeepsAPersonsChangesUntilItAgrees(t *testing.T) {
	o := start(t)
	id := o.idOf("10002")
	o.Agent().Succeed("changeAddress", vars{"personId": id, "address": vars{"street": "Neuer Weg", "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}}, "")
	o.Agent().Succeed("updatePerson", vars{"personId": id, "firstName": "Nora"}, "")
	file := func(cells string) string {
		return lines("Kundennummer;Name;Vorname;Straße;Telefon;Crefonummer", "10002;"+o.person("10002", "name").Get("name").String()+";"+cells)
	}
	const selection = "firstName addresses { street }"

	// What the gateway has not changed is taken at once.
	o.imports("persons", file("Alt;Altweg;0341 1234;"), "line 2: the gateway's value was kept for: name or date of birth, address\npersons: 0 added, 1 changed")
	// A file without a column says nothing about it.
	o.imports("persons", lines("Kundennummer;Name;Ort", "10002;"+o.person("10002", "name").Get("name").String()+";Musterbrück"), "1 unchanged")
	o.imports("persons", file("Alt;Altweg;0341 1234;"), "say when it was exported with --as-of")
	o.person("10002", selection).Is(`{"firstName": "Nora", "addresses": [{"street": "Neuer Weg"}]}`)

	o.imports("persons", file("Nora;Neuer Weg;0341 1234;"), "1 unchanged")
	o.imports("persons", file("Eleonore;Dritter Weg;0341 1234;"), "1 changed")
	o.person("10002", selection).Is(`{"firstName": "Eleonore", "addresses": [{"street": "Dritter Weg"}]}`)
}

func TestAnImportedContactIsChangedAndRemovedInSchleupen(t *testing.T) {
	o := start(t)
	pin, err := strconv.ParseInt(o.person("10001", "links { key }").Get("links.2.key").String(), 10, 64)
	rig.Must(t, err)
	theirs := func() (numbers []string) {
		known, _ := o.Schleupen.Person(pin)
		for _, contact := range known.Contacts {
			numbers = append(numbers, contact.Number)
		}
		return numbers
	}
	name := o.person("10001", "name").Get("name").String()
	o.imports("persons", lines("Kundennummer;Name;E-Mail", "10001;"+name+";"), "1 changed")
	file := lines("Kundennummer;Name;E-Mail;E-Mail-Id", "10001;"+name+";kunde10001@example.org;4010001")
	o.imports("persons", file, "1 changed")
	o.imports("persons", file, "1 unchanged")

	contact := o.person("10001", "contacts { id }").Get("contacts.0.id")
	o.Agent().Succeed("updateContact", vars{"contactId": contact, "value": "neu@example.org"}, "")
	rig.Equal(t, theirs(), []string{"neu@example.org"})
	o.Agent().Succeed("removeContact", vars{"contactId": contact}, "")
	rig.Equal(t, len(theirs()), 0)
	o.imports("persons", file, "kept for: email")
	o.person("10001", "contacts { id }").Is(`{"contacts": []}`)
}
