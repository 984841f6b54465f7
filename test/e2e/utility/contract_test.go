//go:build unix

package utility_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const progress = `... on Operation { status progress { code warnings } marketMessages { category status answers { code positive } } }`

func (w *town) moveIn() vars {
	return vars{
		"personId": holder, "divisionCode": "ST", "tariffCode": "0815", "validFrom": w.day(0),
		"meterNumber": "1 abc 0012", "supplyAddress": street("Lindenallee", "12 a"),
	}
}

func TestAMoveInShowsItsProgressAndThenItsNumber(t *testing.T) {
	t.Parallel()
	w := slow(t)
	applied := w.taken(w.customer.Mutate("createUtilityContract", rig.With(w.moveIn(), vars{"bankAccountId": account}), `contract { id number status }`))
	id, op := applied.Get("contract.id"), applied.Get("operation.id")
	applied.Get("contract").Is(fmt.Sprintf(`{"id": %q, "number": null, "status": "PENDING"}`, id))
	w.sent(sim.OpCreateContract, "POST /Vertragsanlage", `{
		"Abnahmestelle": {"PLZ": "04999", "Ort": "Musterbrück", "Strasse": "Lindenallee", "Hausnummer": "12 a"}, "Vertragspartner": {"PIN": %s},
		"Rechnungsanschrift": {"PLZ": "04998", "Ort": "Groß Beispielau", "Strasse": "Am Stadttor", "Hausnummer": "6a", "Land": "D"},
		"Bankverbindungen": [{"IBAN": %q, "Inhaber": "Käthe Müller"}], "Vertragsbeginn": %q, "Geschaeftsbereich": "ST", "Tarifkuerzel": "0815",
		"Zaehlernummer": "1ABC0012", "Lieferantenschluessel": "SW-STROM", "Netzbetreiber": "9900000000049",
		"Abrechnungsfeldwerte": [{"Feldreferenz": "Ökozuschlag", "Wert": "0.50"}]}`, w.pin(holder), householdIBAN, w.day(0))
	w.refused(w.agent, "createUtilityContract", w.moveIn(), "CONFLICT input.meterNumber")

	newMeter := w.node(w.customer, id, `... on UtilityContract { meters { id registers { id obisCode unit } } }`).Get("meters.0")
	rig.Equal(t, newMeter.Get("registers").Strings("obisCode"), []string{"1-1:1.8.1", "1-1:1.8.2"})
	reading := vars{"meterId": newMeter.Get("id"), "values": []vars{{"registerId": newMeter.Get("registers.1.id"), "value": "5"}}}
	w.refused(w.customer, "submitMeterReading", reading, "CONFLICT input.meterId")

	w.Advance(4 * time.Minute)
	w.customer.Eventually(`query($id: ID!) { node(id: $id) { `+progress+` } }`, vars{"id": op}, "node.marketMessages.0.status", "versendet")
	w.Advance(6 * time.Minute)
	w.customer.Await(applied, "SUCCEEDED")
	w.node(w.customer, op, progress).Is(`{"status": "SUCCEEDED",
		"progress": {"code": "ErfolgreichBeendet", "warnings": ["Ohne Verbrauchsprognose wurde kein Abschlag berechnet."]},
		"marketMessages": [{"category": "E01", "status": "beantwortet", "answers": [{"code": "E15", "positive": true}]}]}`)
	now := w.node(w.customer, id, `... on UtilityContract { number status tariff { name } supplyPoint { number address { street } } billingUnit { id } }`)
	theirs, _ := w.Schleupen.Contract(now.Get("number").String())
	now.Is(fmt.Sprintf(`{"number": %q, "status": "ACTIVE", "tariff": {"name": "Öko & Nacht"},
		"supplyPoint": {"number": null, "address": {"street": "Lindenallee"}}, "billingUnit": null}`, theirs.Number))
	w.customer.Succeed("submitMeterReading", reading, "")
}

func TestASupplierSwitchThatTheMarketRefusesIsRejected(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"SCHLEUPEN_ORIGIN": "APP", "SCHLEUPEN_ORIGIN_VERSION": "2"}})
	input := vars{
		"personId": holder, "divisionCode": "ST", "tariffCode": "ALT", "meterNumber": "77", "supplyPointId": point, "billingUnitId": unit,
		"previousSupplier": vars{"marketPartnerNumber": "9911", "customerNumber": "K 1", "balancingGroup": "11X"}, "yearlyUse": "3500", "yearlyOffPeakUse": "0",
		"invoiceRecipient": vars{"kind": "LEGAL", "name": "Verwaltung", "address": street("Amtsweg", "1")}, "transactionReason": "E03",
	}
	w.Schleupen.FailNext(sim.OpCreateContract, sim.Failure{Reason: "Vertragsbindung."})
	refused := w.agent.Mutate("createUtilityContract", input, `contract { id }`)
	rig.Contains(t, w.agent.Await(refused, "FAILED").Get("errors").String(), "VENDOR_REJECTED", "FehlerhaftBeendet", "Vertragsbindung.")
	w.sent(sim.OpCreateContract, "POST /Vertragsanlage", `{"Abnahmestelle": {"Id": 2010002}, "Vertragspartner": {"PIN": %s},
		"AllgemeineAnschrift": {"PLZ": "04998", "Ort": "Groß Beispielau", "Strasse": "Am Stadttor", "Hausnummer": "6a", "Land": "D"},
		"AbweichenderRechnungsempfaenger": {"Art": "J", "Name": "Verwaltung"}, "RechnungseinheitId": 1010002,
		"Rechnungsanschrift": {"PLZ": "04999", "Ort": "Musterbrück", "Strasse": "Amtsweg", "Hausnummer": "1", "Land": "D"},
		"Geschaeftsbereich": "ST", "Tarifkuerzel": "ALT", "Vorlieferant": "9911", "VorlieferantEIC": "11X", "VorlieferantKundennummer": "K 1",
		"VorlieferantKuendigen": "J", "Zaehlernummer": "77", "PrognoseHT": "3500.000000", "PrognoseNT": "0.000000", "Lieferantenschluessel": "SW-STROM",
		"Netzbetreiber": "9900000004998", "Transaktionsgrund": "E03", "Herkunft": "APP", "HerkunftVersion": "2"}`, w.pin(holder))
	w.node(w.customer, refused.Get("contract.id"), `... on Contract { status number }`).Is(`{"status": "REJECTED", "number": null}`)
	rig.Equal(t, w.node(w.customer, refused.Get("operation.id"), progress).Get("marketMessages").Strings("answers.0.positive"), []string{"false", "false"})

	w.agent.Succeed("createUtilityContract", input, `contract { status ... on UtilityContract { billingUnit { invoiceRecipientName } } }`).
		Get("contract").Is(`{"status": "ACTIVE", "billingUnit": {"invoiceRecipientName": "Verwaltung"}}`)
}

func TestAMoveInWhoseAnswerIsLostWaitsForItsNumber(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	w.Schleupen.Inject(simkit.Fault{Op: sim.OpCreateContract, DropAnswer: true})
	lost := w.customer.Mutate("createUtilityContract", w.moveIn(), `contract { id }`)
	w.agent.AwaitAttempt(lost, "UNKNOWN")
	w.Advance(time.Minute)
	w.customer.Await(lost, "NEEDS_REVIEW")

	settle := vars{"operationId": lost.Get("operation.id"), "resolution": "APPLIED"}
	w.refused(w.Admin(), "settleOperation", rig.With(settle, vars{"vendorKey": "V-10001"}), "CONFLICT input.vendorKey")
	w.Admin().Succeed("settleOperation", rig.With(settle, vars{"vendorKey": "V-NEU"}), "")
	w.node(w.customer, lost.Get("contract.id"), `... on Contract { status number }`).Is(`{"status": "ACTIVE", "number": "V-NEU"}`)
	rig.Equal(t, w.Schleupen.Count(sim.OpCreateContract), 1)
}

func TestAFutureChangeIsUpcomingUntilItsDay(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	const terms = `... on UtilityContract { status tariff { code } instalment { amount } upcomingTariffs { validFrom tariff { code } } upcomingInstalments { amount { amount } } }`
	change := vars{"contractId": supply, "tariffCode": "0815", "validFrom": w.day(2)}
	w.customer.Succeed("changeTariff", change, "")
	w.sent(sim.OpChangeTariff, "POST /Tarifwechsel", `{"Vertragsnummer": "V-10002", "Geschaeftsbereich": "ST", "Tarifkuerzel": "0815", "GueltigAb": %q,
		"Abrechnungsfeldwerte": [{"Feldreferenz": "Ökozuschlag", "Wert": "0.50"}]}`, w.day(2))
	w.refused(w.customer, "changeTariff", change, "CONFLICT input.tariffCode")

	w.customer.Succeed("changeInstalment", vars{"contractId": supply, "amount": rig.Euros("60"), "validFrom": w.day(2)}, "")
	w.agent.Succeed("changeInstalment", vars{
		"contractId": supply, "amount": rig.Euros("85.5"), "validFrom": w.day(2),
		"perYear": 11, "nextDueOn": w.day(9), "calculation": "FIXED_AMOUNT", "letterDate": w.day(1), "letterForm": "AB1",
	}, "")
	guid := w.bodies(sim.OpChangeInstalment, "Identifikation")[1]
	w.sent(sim.OpChangeInstalment, "POST /Abschlagsaenderung", `{"Vertragsnummer": "V-10002", "Geschaeftsbereich": "ST", "Abschlag": "85.50", "GueltigAb": %q,
		"Anzahl": 11, "DatumNaechsteSollstellung": %q, "Ermittlungsart": "FesterBetrag", "BriefdruckDatum": %q, "BriefdruckFormular": "AB1", "Identifikation": %q}`,
		w.day(2), w.day(9), w.day(1), guid)
	w.sent(sim.OpTask, "GET /Vorgangsstatus/"+guid, "")

	ended := w.agent.Succeed("endUtilityContract", vars{"contractId": supply, "lastDay": w.day(2), "transactionReason": "E03"}, "")
	w.sent(sim.OpTerminateContract, "POST /Vertragsaufloesung", `{"Vertragsnummer": "V-10002", "Geschaeftsbereich": "ST", "Vertragsende": %q, "Transaktionsgrund": "E03"}`, w.day(2))
	process := w.node(w.customer, ended.Get("operation.id"), `... on Operation { marketMessages { processNumber } }`).Get("marketMessages.0.processNumber")
	w.sent(sim.OpProcess, "GET /Geschaeftsprozessstatus/"+process.String(), "")
	w.refused(w.customer, "changeTariff", rig.With(change, vars{"tariffCode": "STROM-H", "validFrom": w.day(3)}), "INVALID input.validFrom")

	w.node(w.customer, supply, terms).Is(fmt.Sprintf(`{"status": "ENDING", "tariff": {"code": "STROM-H"}, "instalment": {"amount": "55.00"},
		"upcomingTariffs": [{"validFrom": %q, "tariff": {"code": "0815"}}], "upcomingInstalments": [{"amount": {"amount": "85.50"}}]}`, w.day(2)))
	w.Advance(w.Today().AddDays(2).Start(value.Berlin).Sub(w.Now()))
	w.node(w.customer, supply, terms).Is(`{"status": "ENDING", "tariff": {"code": "0815"}, "instalment": {"amount": "85.50"}, "upcomingTariffs": [], "upcomingInstalments": []}`)
	w.Advance(26 * time.Hour)
	w.node(w.customer, supply, terms).Get("status").Is(`"ENDED"`)
}

func TestATaskLeftToAClerkIsFollowedUntilTheyFinishIt(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	w.Schleupen.FailNext(sim.OpChangeInstalment, sim.Failure{Code: "VM", Reason: "Konto " + householdIBAN + " prüfen."})
	change := w.customer.Mutate("changeInstalment", vars{"contractId": supply, "amount": rig.Euros("60"), "validFrom": w.day(0)}, "")
	stuck := w.Analyst().Eventually(`query($id: ID!) { node(id: $id) { `+progress+` } }`, vars{"id": change.Get("operation.id")}, "node.progress.code", "VM")
	stuck.Get("node.status").Is(`"RUNNING"`)
	stuck.Get("node.progress.warnings").Is(`["Konto DE****************0001 prüfen."]`)
	w.Schleupen.FinishByHand(w.bodies(sim.OpChangeInstalment, "Identifikation")[0])
	w.customer.Await(change, "SUCCEEDED")
}

func TestAFailedInstalmentChangeGoesOutAgainOnlyUnderANewGUID(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	input := vars{"contractId": supply, "amount": rig.Euros("60"), "validFrom": w.day(0)}
	w.Schleupen.FailNext(sim.OpChangeInstalment, sim.Failure{Reason: "Gesperrt."})
	failed := w.customer.Mutate("changeInstalment", input, "")
	w.customer.Await(failed, "FAILED")
	w.refused(w.agent, "retryOperation", vars{"operationId": failed.Get("operation.id")}, "CONFLICT input.operationId")

	// Under the first GUID, the look-up would find the failure.
	w.Schleupen.Inject(simkit.Fault{Op: sim.OpChangeInstalment, DropAnswer: true})
	again := w.customer.Mutate("changeInstalment", input, "")
	w.agent.AwaitAttempt(again, "UNKNOWN")
	w.Advance(time.Minute)
	w.customer.Await(again, "SUCCEEDED")
	guids := w.bodies(sim.OpChangeInstalment, "Identifikation")
	rig.Equal(t, len(guids), 2)
	rig.Equal(t, guids[0] == guids[1], false)
}
