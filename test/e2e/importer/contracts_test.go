//go:build unix

package importer_test

import (
	"strings"
	"testing"
	"time"

	entervo "github.com/stadttor/stadttor/connectors/entervo/sim"
	mediafinanz "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/test/rig"
)

func TestUtilityContractsComeWithTheirMeters(t *testing.T) {
	o := start(t)
	example := o.template("utility-contracts")
	o.refuses("utility-contracts", example, "line 2, column customer_number: no person has this customer number")
	o.imports("persons", o.template("persons"), "2 added")
	o.imports("utility-contracts", example, "2 added", "--dry-run")
	o.imports("utility-contracts", example, "2 added")
	contract := func(selection string) rig.JSON {
		return o.person("0090002", "contracts { nodes { ... on UtilityContract { "+selection+" } } }").Get("contracts.nodes.0")
	}
	contract(`number status validFrom tariff { code } instalment { amount } billingUnit { number } supplyPoint { number address { street } }
		meters { number registers { obisCode digits lastReading { value status } } }`).Is(`{"number": "V-90002", "status": "ACTIVE", "validFrom": "2019-01-01",
		"tariff": {"code": "STROM-G"}, "instalment": {"amount": "1234.50"}, "billingUnit": {"number": "1090002"}, "supplyPoint": {"number": "2090002", "address": {"street": "Am Markt"}},
		"meters": [{"number": "1SWM0000090002", "registers": [{"obisCode": "1-1:1.8.1", "digits": 6, "lastReading": {"value": "481200", "status": "IMPORTED"}},
			{"obisCode": "1-1:1.8.2", "digits": 6, "lastReading": {"value": "96410", "status": "IMPORTED"}}]}]}`)

	exchanged := lines("Kundennummer;Vertragsnummer;Sparte;Vertragsende;Zählernummer;Zählerstand;Ablesedatum", "0090002;V-90002;ST;31.12.9999;0042;1.234;01.02.2026")
	o.refuses("utility-contracts", exchanged, "column Zählerstand: 1.234 is ambiguous")
	o.imports("utility-contracts", exchanged, "1 changed", "--decimal=comma")
	changed := contract(`validUntil instalment { amount } meters { removed registers { lastReading { value } } }`)
	rig.Equal(t, []string{changed.Get("validUntil").String(), changed.Get("instalment.amount").String(), changed.Get("meters.0.registers.0.lastReading.value").String()},
		[]string{"null", "1234.50", "1234"})
	rig.Equal(t, changed.Get("meters").Strings("removed"), []string{"false", "true"})
	o.refuses("utility-contracts", strings.Replace(exchanged, "0042", "42", 1), "column Zählernummer: the gateway has this as 0042")

	o.refuses("utility-contracts", lines("Kundennummer;Vertragsnummer;Sparte;Abschlag;Abrechnungseinheit;Zählernummer;Zählerstand",
		"0090001;V-90002;ST;;;;", "0090001;A;ST;;1090002;;", "0090001;B;ST;10,00;7;Z1;", "0090002;C;ST;0,125;7;Z2;5", "0090001;B;ST;11,00;;Z1;"),
		"line 2, column Vertragsnummer: the contract belongs to another person", "line 3, column Abrechnungseinheit: the billing unit belongs to another person",
		"line 5, column Abschlag: An amount has at most two decimals", "line 5, column Abrechnungseinheit: line 4 has it for another customer",
		"line 5, column read_at: a reading needs its date", "line 6, column Abschlag: line 4 has another value", "line 6, column obis_code: an earlier row has this register")
}

func TestAContractsEndThatWasConfirmedLaterIsKept(t *testing.T) {
	o := start(t)
	exported, lastDay := time.Now(), o.Today().AddDays(60)
	o.Agent().Succeed("endUtilityContract", vars{"contractId": "utc_demo10002", "lastDay": lastDay}, "")
	open := lines("Kundennummer;Vertragsnummer;Sparte;Vertragsende", "10002;V-10002;ST;")
	o.imports("utility-contracts", open, "1 unchanged, 0 skipped.\nIn 1 of them", asOf(exported))
	o.imports("utility-contracts", open, "1 changed", asOf(time.Now()))
}

func TestParkingContractsAndClaimsAreLinked(t *testing.T) {
	o := start(t)
	_, err := o.Entervo.AddContract(entervo.Contract{ID: 4711, Name: "Dauerparker", ValidFrom: "2020-01-01", ValidUntil: "2039-12-31", PaymentType: 1})
	rig.Must(t, err)
	file, err := o.MediaFinanz.AddClaim(mediafinanz.Claim{InvoiceNumber: "ALT-1", Status: mediafinanz.Status{Code: 10211}, Principal: 123450})
	rig.Must(t, err)
	parking := lines("Kundennummer;Vertragsnummer", "10003;4711")
	claims := lines("Kundennummer;Aktenzeichen;Hauptforderung", "10003;"+file+";1.234,50 €")
	exported := asOf(time.Now())
	o.imports("parking-contracts", parking, "1 added")
	o.imports("claims", claims, "1 added")
	o.Agent().Eventually(`{ claimTotals(groupBy: PHASE, filter: {phase: LEGAL_ACTION, personId: "per_demo10003"}) { principal { amount } } }`, nil, "claimTotals.0.principal.amount", "1234.50")
	o.refuses("parking-contracts", lines("Kundennummer;Vertragsnummer", "10002;4711", "10002;x"), "line 2, column Vertragsnummer: This contract number is linked already", "line 3, column Vertragsnummer")
	o.refuses("claims", strings.Replace(claims, "10003", "10002", 1), "line 2, column Aktenzeichen: This claim belongs to another person")
	o.refuses("claims", lines("Kundennummer;Aktenzeichen", "10003;900.200.017"), "line 2, column Aktenzeichen: a file number has only digits")

	// An older file does not undo what staff have corrected.
	linked := o.person("10003", "contracts { nodes { id number validUntil } } claims { nodes { id } }")
	linked.Get("contracts.nodes.1.validUntil").Is(`"2039-12-31"`)
	o.Agent().Succeed("unlinkParkingContract", vars{"contractId": linked.Get("contracts.nodes.1.id")}, "")
	o.Agent().Succeed("unlinkClaim", vars{"claimId": linked.Get("claims.nodes.0.id")}, "")
	o.imports("parking-contracts", parking, "0 added, 0 changed, 1 unchanged, 0 skipped.\nIn 1 of them", exported)
	o.imports("claims", claims, "0 added, 0 changed, 1 unchanged, 0 skipped.\nIn 1 of them", exported)
	o.imports("parking-contracts", parking, "line 2: the gateway's value was kept for: parking contracts")
	o.imports("claims", claims, "line 2: the gateway's value was kept for: claims")

	// Once a file lists only what the person still has, the next may add to it.
	o.Agent().Succeed("linkParkingContract", vars{"personId": o.idOf("10003"), "number": "4711"}, "")
	more := parking + "10003;4712\n"
	o.imports("parking-contracts", more, "0 added, 0 changed, 2 unchanged")
	o.imports("parking-contracts", more, "0 added, 0 changed, 2 unchanged")
	o.imports("parking-contracts", parking, "1 unchanged")
	o.imports("parking-contracts", more, "1 added")
}
