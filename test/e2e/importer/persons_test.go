//go:build unix

package importer_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestANightlyImportChangesOnlyWhatDiffers(t *testing.T) {
	o := start(t)
	example := o.template("persons")
	o.imports("persons", example, "2 added, 0 changed, 0 unchanged, 0 skipped.\nThis was a dry run", "--dry-run")
	o.person("0090001", "id").Is(`null`)

	o.imports("persons", example, "2 added")
	const all = `kind displayName dateOfBirth addresses { street houseNumber postalCode city country } contacts { kind value }
		bankAccounts { iban mandate { reference signedOn } } links { vendor key } operations { totalCount } events { totalCount }`
	o.person("0090001", all).Is(`{"kind": "NATURAL", "displayName": "Erika Mustermann", "dateOfBirth": "1964-08-23",
		"addresses": [{"street": "Lindenweg", "houseNumber": "17a", "postalCode": "04999", "city": "Musterstadt", "country": "DE"}],
		"contacts": [{"kind": "EMAIL", "value": "erika.mustermann@example.org"}, {"kind": "PHONE", "value": "0341 555010"}],
		"bankAccounts": [{"iban": "DE40999999990000090001", "mandate": {"reference": "M-90001", "signedOn": "2021-03-15"}}],
		"links": [{"vendor": "SCHLEUPEN", "key": "790001"}], "operations": {"totalCount": 0}, "events": {"totalCount": 1}}`)
	before := o.person("0090001", all).String()
	o.imports("persons", example, "0 added, 0 changed, 2 unchanged")
	o.person("0090001", all).Is(before)

	// The customer's answer is cached, and the running gateway learns of the import by itself.
	const mine = `{ me { name firstName dateOfBirth addresses { street city } contacts { value } } }`
	erika := o.Customer("0090001")
	erika.Query(mine, nil)
	events := erika.Subscribe(`subscription($after: String) { events(after: $after) { kind } }`, vars{"after": erika.Query(`{ eventCursor }`, nil).Get("eventCursor")})
	defer events.Close()
	o.imports("persons", lines("Kundennummer;Name;Geburtsdatum;Ort;E-Mail;Telefon;PIN", "0090001;Gabler;;Neustadt;neu@example.org;;"), "1 changed")
	events.Next().Is(`{"events": {"kind": "PERSON_UPDATED"}}`)
	erika.Query(mine, nil).Get("me").Is(`{"name": "Gabler", "firstName": "Erika", "dateOfBirth": null,
		"addresses": [{"street": "Lindenweg", "city": "Neustadt"}], "contacts": [{"value": "neu@example.org"}]}`)
	o.person("0090001", "links { key } bankAccounts { mandate { reference } }").Is(`{"links": [{"key": "790001"}], "bankAccounts": [{"mandate": {"reference": "M-90001"}}]}`)
}

func TestBadRowsAreAllReportedAndStopTheImport(t *testing.T) {
	o := start(t)
	pin := o.person("10001", "links { key }").Get("links.2.key").String()
	o.imports("persons", lines("Kundennummer;Name", "0077;Alt"), "1 added")
	file := lines("Kundennummer;Name;PLZ;Geburtsdatum;IBAN;PIN;E-Mail;Notiz",
		"1;Gut;04999;;;;;x",
		"1,23E+13;Exponent;4999;31.02.1980;;;;",
		"3;;;;DE00 1234;;keine;",
		"1;Doppelt;;;;"+pin+";;",
		"5;Meier; Hans;;;;;;",
		"77;Alt;;;;;;",
		"ST-000009;Eigen;;;;x;;")
	o.refuses("persons", file, `the column "Notiz" is unknown`,
		"line 3, column Kundennummer: a spreadsheet has rounded", "line 3, column PLZ: A German postal code has five digits. A spreadsheet may have dropped its leading zero",
		"line 3, column Geburtsdatum: the date 31.02.1980 does not exist",
		"line 4, column Name: a value is required", "line 4, column IBAN: This is not an IBAN", "line 4, column E-Mail: An e-mail address",
		"line 5, column Kundennummer: line 2 has it too", "line 5, column PIN: This key belongs to another person",
		"line 6: the row has 9 cells and the header 8", "line 7, column Kundennummer: the gateway has this as 0077",
		"line 8, column Kundennummer: Numbers that start with ST-", "line 8, column PIN: A PIN is", "invalid persons: 6. Nothing was stored")
	o.person("1", "name").Is(`null`)

	o.refuses("persons", lines("Kundennummer;Name", "10.002;Punkt"), "the gateway has this as 10002")

	o.imports("persons", file, "1 added, 0 changed, 0 unchanged, 6 skipped", "--skip-invalid")
	o.person("1", "name kind").Is(`{"name": "Gut", "kind": null}`)
	o.person("3", "name").Is(`null`)
}

func TestABadRowInALaterBatchStopsTheEarlierOnes(t *testing.T) {
	o := start(t)
	var file strings.Builder
	file.WriteString("customer_number,name\n")
	for i := range 900 {
		fmt.Fprintf(&file, "K%d,Kunde\n", i)
	}
	o.refuses("persons", file.String()+"K0,Wieder\n", "line 902, column customer_number: line 2 has it too")
	o.person("K0", "name").Is(`null`)
	o.imports("persons", file.String(), "900 added")
	o.Agent().Query(`{ persons { totalCount } }`, nil).Get("persons.totalCount").Is(`903`)
}

func TestWhatTheGatewayChangedAfterTheExportIsKept(t *testing.T) {
	o := start(t)
	file := lines("Kundennummer;Name;Straße;Hausnummer;PLZ;Ort;Telefon", "10002;Neumann;Altweg;1;04999;Altstadt;0341 1234")
	move := func(street string) vars {
		return vars{"personId": o.idOf("10002"), "address": vars{"street": street, "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}}
	}
	const selection = "name addresses { street }"
	exported := time.Now()
	o.Agent().Succeed("changeAddress", move("Neuer Weg"), "")
	o.imports("persons", file, "1 changed, 0 unchanged, 0 skipped.\nIn 1 of them", asOf(exported))
	o.person("10002", selection).Is(`{"name": "Neumann", "addresses": [{"street": "Neuer Weg"}]}`)

	// An export cannot have what has yet to reach Schleupen.
	o.StopVendor(value.Schleupen)
	queued := o.Agent().Mutate("changeAddress", move("Wartegasse"), "")
	o.imports("persons", file, "1 unchanged, 0 skipped.\nIn 1 of them")
	o.person("10002", selection).Get("addresses.0.street").Is(`"Wartegasse"`)
	o.StartVendor(value.Schleupen)
	o.Advance(time.Minute)
	o.Agent().Await(queued, "SUCCEEDED")
}

func TestAnExportThatIsNewerWins(t *testing.T) {
	o := start(t)
	o.Agent().Succeed("updatePerson", vars{"personId": o.idOf("10002"), "name": "Früher"}, "")
	o.imports("persons", lines("Kundennummer;Name", "10002;Später"), "1 changed", asOf(time.Now()))
	o.person("10002", "name").Is(`{"name": "Später"}`)
}

func TestAccountsAndMandatesFollowTheExport(t *testing.T) {
	o := start(t)
	paying := func(account string) string {
		return lines("Kundennummer;Name;IBAN;Mandatsreferenz;Mandatsdatum", "7;Zahler;"+account)
	}
	mandates := func() []string {
		return o.person("7", "bankAccounts { mandate { reference } }").Get("bankAccounts").Strings("mandate.reference")
	}
	o.refuses("persons", paying(ibanA+";A;"), "column Mandatsdatum: A mandate has both")
	o.refuses("persons", paying(";A;01.01.2020"), "column IBAN: A mandate needs an IBAN")
	o.imports("persons", paying(ibanA+";A;01.01.2020"), "1 added")
	o.imports("persons", paying(ibanB+";B;01.01.2021"), "1 changed")
	o.imports("persons", paying(ibanB+";B;01.01.2021"), "1 unchanged")
	rig.Equal(t, mandates(), []string{"null", "B"})
	known := o.person("7", "bankAccounts { id validUntil } pastMandates { nodes { reference ending } }")
	known.Get("pastMandates.nodes").Is(`[{"reference": "A", "ending": "SUPERSEDED"}]`)
	rig.Equal(t, known.Get("bankAccounts").Strings("validUntil"), []string{o.Today().String(), "null"})

	// A mandate that one export left out comes back with the next; one that was revoked here does not.
	o.imports("persons", paying(ibanB+";;"), "1 changed")
	rig.Equal(t, mandates(), []string{"null", "null"})
	o.imports("persons", paying(ibanB+";B;01.01.2021"), "1 changed")
	rig.Equal(t, mandates(), []string{"null", "B"})
	o.Customer("7").Succeed("revokeMandate", vars{"bankAccountId": known.Get("bankAccounts.1.id")}, "")
	o.imports("persons", paying(ibanB+";B;01.01.2021"), "1 unchanged, 0 skipped.\nIn 1 of them")
	rig.Equal(t, mandates(), []string{"null", "null"})

	exported := time.Now()
	o.Agent().Succeed("recordMandate", vars{"bankAccountId": known.Get("bankAccounts.1.id"), "mandate": vars{"reference": "C", "signedOn": o.Today()}}, "")
	o.imports("persons", paying(ibanB+";;"), "In 1 of them", asOf(exported))
	rig.Equal(t, mandates(), []string{"null", "C"})
}

func TestAPersonWhomTheGatewayNumberedIsFoundByTheirPIN(t *testing.T) {
	o := start(t)
	address := vars{"street": "Weg", "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}
	o.Agent().Succeed("createPerson", vars{"kind": "LEGAL", "name": "Neu GmbH", "address": address}, "")
	pin := o.person("ST-000001", "links { key }").Get("links.0.key").String()
	o.imports("persons", lines("Kundennummer;Name;PIN", "55001;Neu AG;"+pin), "0 added, 1 changed", asOf(time.Now()))
	o.imports("utility-contracts", lines("Kundennummer;PIN;Vertragsnummer;Sparte", "55001;"+pin+";V-1;ST"), "1 added")
	o.person("ST-000001", "name contracts { nodes { number } }").Is(`{"name": "Neu AG", "contracts": {"nodes": [{"number": "V-1"}]}}`)
}
