//go:build unix

package utility_test

import (
	"strconv"
	"testing"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/test/rig"
)

func TestStaffWritesReachSchleupenAndStayHiddenFromTheCustomer(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.agent.Succeed("setBillingUnitNote", vars{"billingUnitId": unit, "text": awkward}, `billingUnit { note }`).Get("billingUnit.note").Is(strconv.Quote(awkward))
	w.sent(sim.OpSetNote, "PUT /Rechnungseinheit/1010002/Notiz", `{"Text": %q}`, awkward)

	const measure = `billingUnit { measure { code at } }`
	w.agent.Succeed("setBillingUnitMeasure", vars{"billingUnitId": unit, "code": "01", "at": "2026-07-01T08:00:00Z"}, measure).
		Get("billingUnit.measure").Is(`{"code": "01", "at": "2026-07-01T08:00:00Z"}`)
	w.sent(sim.OpSetMeasure, "PUT /Rechnungseinheit/1010002/Massnahme", `{"Kuerzel": "01", "Datum": "2026-07-01T10:00:00+02:00"}`)
	w.agent.Succeed("removeBillingUnitMeasure", vars{"billingUnitId": unit}, measure).Get("billingUnit.measure").Is(`null`)
	w.sent(sim.OpRemoveMeasure, "DELETE /Rechnungseinheit/1010002/Massnahme", "")

	const owner = `supplyPoint { owner { customerNumber } }`
	w.agent.Succeed("setSupplyPointOwner", vars{"supplyPointId": point, "addressId": "adr_demo10001"}, owner).Get("supplyPoint.owner.customerNumber").Is(`"10001"`)
	w.sent(sim.OpSetOwner, "POST /Abnahmestelle/2010002/Eigentuemer", `{"PIN": %s, "AnschriftId": 5010001}`, w.pin("per_demo10001"))
	w.agent.Succeed("removeSupplyPointOwner", vars{"supplyPointId": point}, owner).Get("supplyPoint.owner").Is(`null`)
	w.sent(sim.OpRemoveOwner, "DELETE /Abnahmestelle/2010002/Eigentuemer", "")

	const blocks = `person { paymentBlocks { bookingNumber reason } }`
	booking := vars{"personId": holder, "bookingNumber": "3010002"}
	w.agent.Succeed("setPaymentBlock", rig.With(booking, vars{"validUntil": w.day(14), "reason": "Klärung"}), blocks).
		Get("person.paymentBlocks").Is(`[{"bookingNumber": "3010002", "reason": "Klärung"}]`)
	w.sent(sim.OpSetPaymentBlock, "PUT /Buchung/3010002/Zahlsperre", `{"ZahlsperreBis": %q, "Grund": "Klärung"}`, w.day(14))
	w.refused(w.agent, "removePaymentBlock", rig.With(booking, vars{"personId": "per_demo10001"}), "CONFLICT input.bookingNumber")
	w.agent.Succeed("removePaymentBlock", booking, blocks).Get("person.paymentBlocks").Is(`[]`)
	w.sent(sim.OpRemovePaymentBlock, "DELETE /Buchung/3010002/Zahlsperre", "")

	unknown := w.agent.Mutate("setPaymentBlock", rig.With(booking, vars{"bookingNumber": "1"}), "")
	w.agent.Await(unknown, "FAILED").Get("errors.0.vendorCode").Is(`"404"`)
	w.customer.Query(`{ me { operations { totalCount } events { totalCount } } }`, nil).Get("me").Is(`{"operations": {"totalCount": 0}, "events": {"totalCount": 0}}`)

	// Schleupen's id was that of the old address.
	w.agent.Succeed("changeAddress", vars{"personId": "per_demo10001", "address": street("Neuer Weg", "1")}, "")
	w.refused(w.agent, "setSupplyPointOwner", vars{"supplyPointId": point, "addressId": "adr_demo10001"}, "REQUIRED input.addressNumber")
}

func TestInvoicesGoToSomeoneElseAndBack(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	const request, recipient = "POST /Rechnungseinheit/1010002/Rechnungsempfaenger", `billingUnit { invoiceRecipientName invoiceAddress { street } }`
	w.agent.Succeed("setInvoiceRecipient", vars{
		"billingUnitId": unit, "clerkCode": "MUE", "marketingConsent": false,
		"newRecipient": vars{"kind": "NATURAL", "name": "Vormund", "firstName": "Vera", "address": street("Amtsweg", "1")},
	}, recipient).Get("billingUnit").Is(`{"invoiceRecipientName": "Vera Vormund", "invoiceAddress": {"street": "Amtsweg"}}`)
	w.sent(sim.OpSetInvoiceRecipient, request, `{"Art": "N", "Name": "Vormund", "Vorname": "Vera", "Bearbeiter": "MUE", "DSGVOOptIn": false,
		"Anschrift": {"PLZ": "04999", "Ort": "Musterbrück", "Strasse": "Amtsweg", "Hausnummer": "1", "Land": "D"}}`)
	w.refused(w.customer, "setInvoiceAddress", vars{"billingUnitId": unit, "addressId": home}, "CONFLICT input.billingUnitId")

	w.agent.Approve(w.waits("setInvoiceRecipient", vars{"billingUnitId": unit, "personId": holder}))
	w.node(w.customer, unit, `... on BillingUnit { invoiceRecipientName invoiceAddress { street } }`).Is(`{"invoiceRecipientName": null, "invoiceAddress": null}`)
	w.sent(sim.OpSetInvoiceRecipient, request, `{"PIN": %s}`, w.pin(holder))
}
