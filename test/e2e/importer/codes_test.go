//go:build unix

package importer_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/test/rig"
)

func (o *office) contracts(number, selection string) rig.JSON {
	o.t.Helper()
	return o.person(number, "contracts { nodes { ... on UtilityContract { "+selection+" } } }").Get("contracts.nodes")
}

func TestDivisionsAndTariffsAreMatchedAgainstTheTariffFile(t *testing.T) {
	o := start(t)
	o.imports("persons", lines("Kundennummer;Name", "1;Eins"), "1 added")
	const header = "Kundennummer;Vertragsnummer;Geschäftsbereich;Tarifkürzel;Rechnungseinheit;Vertragsbeginn"
	o.refuses("utility-contracts", lines(header, "1;A;XX;;;"), `line 2, column Geschäftsbereich: the tariff file has no division "XX"; give ST, GA`)
	o.imports("utility-contracts", lines(header, "1;A;ga;gas;7;01.01.2020", "1;B;Gas;STADTTOR GAS;7;02.01.2020", "1;C;STROM;NOPE;8;03.01.2020"),
		"line 4, column Tarifkürzel: the tariff file has no tariff \"NOPE\" in the division ST, so its contracts show no name or price\nutility-contracts: 3 added")
	o.contracts("1", "division { code } tariff { code } billingUnit { number }").Is(`[
		{"division": {"code": "GA"}, "tariff": {"code": "GAS"}, "billingUnit": {"number": "7"}},
		{"division": {"code": "GA"}, "tariff": {"code": "GAS"}, "billingUnit": {"number": "7"}},
		{"division": {"code": "ST"}, "tariff": {"code": "NOPE"}, "billingUnit": {"number": "8"}}]`)
	o.imports("utility-contracts", lines("Kundennummer;Vertrag;Sparte;Zähler", "1;A;GA;Z1", "1;A;gas;Z2"), "0 added, 1 changed, 0 unchanged")
}

func TestAContractThatWasStoredUnderItsDivisionsNameIsCorrected(t *testing.T) {
	o := start(t)
	o.imports("persons", lines("Kundennummer;Name", "1;Eins"), "1 added")
	file, tariffs := lines("Kundennummer;Vertrag;Sparte", "1;A;Gas"), o.Settings["STADTTOR_SCHLEUPEN_TARIFFS"]
	o.Settings["STADTTOR_SCHLEUPEN_TARIFFS"] = ""
	o.imports("utility-contracts", file, "no tariff file is set")
	o.Settings["STADTTOR_SCHLEUPEN_TARIFFS"] = tariffs
	o.imports("utility-contracts", file, "0 added, 1 changed")
	o.contracts("1", "division { code }").Is(`[{"division": {"code": "GA"}}]`)
}

func TestAMeterIsTheSameHoweverItIsSpelled(t *testing.T) {
	o := start(t)
	o.imports("persons", lines("Kundennummer;Name", "1;Eins"), "1 added")
	const header = "Kundennummer;Vertrag;Sparte;Zaehlernummer;Zaehlwerknummer"
	o.imports("utility-contracts", lines(header, "1;A;ST;1ESY77;1", "1;A;ST;1-ESY-77;2"), "1 added")
	o.imports("utility-contracts", lines(header, "1;A;ST;1esy 77;1"), "1 changed")
	o.contracts("1", "meters { number removed registers { number } }").Is(`[{"meters": [{"number": "1esy 77", "removed": false, "registers": [{"number": "1"}, {"number": "2"}]}]}]`)
}

func TestARegistersFurtherRowsAreItsHistory(t *testing.T) {
	o := start(t)
	o.imports("persons", lines("Kundennummer;Name", "1;Eins"), "1 added")
	file := lines("Kundennummer;Vertrag;Sparte;Zähler;Ausbaudatum;ObisCode;Stand;Zeitpunkt;Geschätzt",
		"1;A;ST;NEU;;1-1:1.8.0;900;31.12.2024;ja", "1;A;ST;ALT;01.07.2024;1-1:1.8.0;5000;31.12.2023;", "1;A;ST;ALT;;1-1:1.8.0;6100;01.07.2024;nein", "1;A;ST;NEU;;1-1:1.8.0;0;01.07.2024;nein")
	o.imports("utility-contracts", file, "1 added")
	o.imports("utility-contracts", file, "1 unchanged")
	o.contracts("1", "meters { number removed registers { readings { nodes { value } } } }").Is(`[{"meters": [
		{"number": "ALT", "removed": true, "registers": [{"readings": {"nodes": [{"value": "6100"}, {"value": "5000"}]}}]},
		{"number": "NEU", "removed": false, "registers": [{"readings": {"nodes": [{"value": "900"}, {"value": "0"}]}}]}]}]`)
	o.contracts("1", "meters { registers { lastReading { estimated } } }").Get("0.meters.1.registers.0.lastReading").Is(`{"estimated": true}`)
	o.refuses("utility-contracts", file+"1;A;ST;NEU;;1-1:1.8.0;901;31.12.2024;\n", "line 6, column ObisCode: an earlier row has this register")
}

func TestAContractsTermComesFromTheFile(t *testing.T) {
	o := start(t)
	bound := o.Today().AddDays(200).String()
	const header = "Kundennummer;Vertrag;Sparte;Mindestlaufzeit bis;Kündigungsfrist;Grundversorgung"
	o.refuses("utility-contracts", lines(header, "10002;V-10002;ST;;bald;vielleicht"), "column Kündigungsfrist", "column Grundversorgung: \"vielleicht\" is neither yes nor no")
	o.imports("utility-contracts", lines(header, "10002;V-10002;ST;"+bound+";1 Monat;nein"), "1 changed")
	o.imports("utility-contracts", lines(header, "10002;V-10002;ST;;;"), "1 unchanged")
	o.contract(household, "earliestLastDay").Get("earliestLastDay").Is(`"` + bound + `"`)

	parking := lines("Kundennummer;Vertrag;Mindestlaufzeit", "10003;4711;12 Monate")
	o.imports("parking-contracts", parking, "1 added")
	o.imports("parking-contracts", parking, "1 unchanged")
	o.imports("parking-contracts", strings.Replace(parking, "12 Monate", "6", 1), "1 changed")
}

func TestAnIBANWithRightCheckDigitsButNoValidFormIsRefused(t *testing.T) {
	o := start(t)
	for _, iban := range []string{"DE00370400440000001030", "AT25190430023457320"} {
		o.refuses("persons", lines("Kundennummer;Name;IBAN;BIC", "20001;Neu;"+iban+";BKAUATWW"), "line 2, column IBAN")
		input := vars{"personId": "per_demo10002", "bankAccount": vars{"iban": iban, "bic": "BKAUATWW"}}
		rig.Equal(t, o.Agent().Refused("addBankAccount", input), []string{"INVALID input.bankAccount.iban"})
	}
}

func TestNamesAndAddressesAreReadInSchleupensOwnColumns(t *testing.T) {
	o := start(t)
	file := lines("Kundennummer;Art;Anrede;Titel;Name;Name2;Zusatz1;Zusatz2;Strasse;Hausnummer;Hausnummernzusatz;Hausnummernteil;PLZ;Ort;Land",
		"1;N;Fr;Dr;Eins;;;;Weg;112-114;a;HH;04999;Musterbrück;D", "2;J;Firma;;Bau;Verwaltungs GmbH;Einkauf;Haus 2;Städtle;1;;;9490;Vaduz;FL")
	o.imports("persons", file, `line 3, column Anrede: "Firma" is not stored`)
	const selection = "salutation title secondName nameAddition1 nameAddition2 addresses { houseNumber country }"
	o.person("1", selection).Is(`{"salutation": "Fr", "title": "Dr", "secondName": null, "nameAddition1": null, "nameAddition2": null,
		"addresses": [{"houseNumber": "112-114 a HH", "country": "DE"}]}`)
	o.person("2", selection).Is(`{"salutation": null, "title": null, "secondName": "Verwaltungs GmbH", "nameAddition1": "Einkauf", "nameAddition2": "Haus 2",
		"addresses": [{"houseNumber": "1", "country": "LI"}]}`)
	o.imports("persons", file, "0 added, 0 changed, 2 unchanged")

	o.Agent().Succeed("updatePerson", vars{"personId": o.idOf("1"), "title": "Prof"}, "")
	o.imports("persons", file, "a change made through the gateway was kept")
	o.person("1", "title").Is(`{"title": "Prof"}`)
}
