//go:build unix

package claim_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestEveryFieldOfAClaimGoesOverTheWire(t *testing.T) {
	o := start(t, rig.Options{})
	debtor := o.agent.Succeed("createPerson", vars{"kind": "NATURAL", "name": "Groß", "firstName": "Änne", "address": vars{
		"street": "Gerbergässchen", "houseNumber": "7b", "postalCode": "04999", "city": "Musterbrück",
	}}, `person { id customerNumber }`).Get("person")

	submitted := o.agent.Succeed("submitClaim", vars{
		"personId": debtor.Get("id"), "kind": "GOODS", "invoiceNumber": " RE-1 ", "reason": `Gas & <Strom> "Rest"`,
		"principal": rig.Euros("120.5"), "reminderFees": rig.Euros("2.50"), "returnDebitFees": rig.Euros("3"),
		"serviceDate": "2024-01-31", "lastReminderDate": "2024-03-01", "contractDate": "2020-02-29",
		"originalCreditor": "Gaswerk", "ground": "OTHER", "groundText": "Energie", "note": "zahlt spät", "annotation": "aktiv", "profile": 2,
		"debtor": vars{
			"salutation": "MS", "careOf": "bei Klein", "addressStatus": 1, "phone": "030 1", "secondPhone": "030 2", "fax": "030 3", "email": "a@example.org",
			"deliveryAddress": vars{"careOf": "Lager", "addressStatus": 3, "address": vars{"poBox": "12", "postalCode": "1010", "city": "Wien", "country": "AT"}},
		},
	}, `claim { fileNumber invoiceNumber annotation account { total { amount } } terms { kind returnDebitFees { amount } contractDate ground note } }`)

	rig.Equal(t, o.sent(sim.OpNewClaim, "claim"), map[string]string{
		"invoice": "RE-1", "type": "1", "reason": `Gas & <Strom> "Rest"`, "originalValue": "120.50", "overdueFees": "2.50", "returnDebitNoteFees": "3.00",
		"dateOfOrigin": "2024-01-31", "dateOfLastReminder": "2024-03-01", "note": "zahlt spät", "profile": "2", "annotation": "aktiv",
		"contractDate": "2020-02-29", "originalCreator": "Gaswerk", "catalogReason": "40131", "catalogText": "Energie",
	})
	rig.Equal(t, o.sent(sim.OpNewClaim, "debtor"), map[string]string{
		"id": debtor.Get("customerNumber").String(), "address": "f", "firstname": "Änne", "lastname": "Groß", "company": "",
		"co": "bei Klein", "street": "Gerbergässchen 7b", "postcode": "04999", "city": "Musterbrück", "country": "DE", "addressStatus": "1",
		"telephone1": "030 1", "telephone2": "030 2", "fax": "030 3", "email": "a@example.org",
		"deliveryAddress.co": "Lager", "deliveryAddress.street": "Postfach 12", "deliveryAddress.postcode": "1010",
		"deliveryAddress.city": "Wien", "deliveryAddress.country": "AT", "deliveryAddress.addressStatus": "3",
	})
	submitted.Get("claim").Is(`{"fileNumber": "70000000002", "invoiceNumber": "RE-1", "annotation": "aktiv", "account": {"total": {"amount": "126.00"}},
		"terms": {"kind": "GOODS", "returnDebitFees": {"amount": "3.00"}, "contractDate": "2020-02-29", "ground": "OTHER", "note": "zahlt spät"}}`)
}

func TestTheDebtorComesFromThePersonsRecord(t *testing.T) {
	o := start(t, rig.Options{})
	o.agent.Succeed("submitClaim", rig.With(o.debt("RE-1"), vars{"personId": company}), "")
	sent := o.sent(sim.OpNewClaim, "debtor")
	name := o.agent.Query(`{ person(customerNumber: "10001") { name } }`, nil).Get("person.name").String()
	rig.Equal(t, []string{sent["address"], sent["company"], sent["lastname"], sent["email"]}, []string{"c", name, "", "kunde10001@example.org"})

	o.agent.Succeed("submitClaim", o.debt("RE-2"), "")
	sent = o.sent(sim.OpNewClaim, "debtor")
	born := o.agent.Query(`{ person(customerNumber: "10002") { dateOfBirth } }`, nil).Get("person.dateOfBirth").String()
	rig.Equal(t, []string{sent["address"], sent["dateOfBirth"]}, []string{"@", born})
}

func TestEveryGroundHasItsOwnPlaceInTheCatalogue(t *testing.T) {
	o := start(t, rig.Options{})
	codes := map[string]bool{}
	for _, ground := range rig.Schema.Types["ClaimGround"].EnumValues {
		input := rig.With(o.debt(ground.Name), vars{"ground": ground.Name})
		if ground.Name == "OTHER" {
			input["groundText"] = "Energie"
		}
		o.agent.Succeed("submitClaim", input, "")
		codes[o.sent(sim.OpNewClaim, "claim")["catalogReason"]] = true
	}
	rig.Equal(t, []any{len(codes), codes[""]}, []any{31, false})
}

func TestBadInputIsRefusedBeforeAnythingIsSent(t *testing.T) {
	o := start(t, rig.Options{})
	tomorrow := o.Today().AddDays(2)
	for want, change := range map[string]vars{
		"NOT_FOUND input.personId":                             {"personId": "per_nobody"},
		"REQUIRED input.invoiceNumber":                         {"invoiceNumber": " "},
		"CONFLICT input.invoiceNumber":                         {"invoiceNumber": "RE-10001-1 "},
		"INVALID input.reason":                                 {"reason": strings.Repeat("ä", 251)},
		"INVALID input.principal.amount":                       {"principal": rig.Euros("1.005")},
		"INVALID input.returnDebitFees.amount":                 {"returnDebitFees": rig.Euros("-1")},
		"INVALID input.lastReminderDate":                       {"lastReminderDate": "2001-01-01"},
		"INVALID input.contractDate":                           {"contractDate": tomorrow},
		"REQUIRED input.groundText":                            {"ground": "OTHER"},
		"INVALID input.groundText":                             {"ground": "RENT", "groundText": "x"},
		"INVALID input.note":                                   {"note": "a\x01"},
		"INVALID input.debtor.salutation":                      {"personId": company, "debtor": vars{"salutation": "MR"}},
		"REQUIRED input.debtor.deliveryAddress.address.street": {"debtor": vars{"deliveryAddress": vars{"address": vars{"postalCode": "04999", "city": "X"}}}},
	} {
		rig.Equal(t, o.agent.Refused("submitClaim", rig.With(o.debt("RE-1"), change)), []string{want})
	}
	rig.Equal(t, o.agent.Refused("bookClaimPayment", rig.With(o.payment(demoClaim, "0"), vars{"paidOn": tomorrow})),
		[]string{"INVALID input.amount.amount", "INVALID input.paidOn"})
	rig.Equal(t, o.agent.Refused("sendClaimMessage", vars{"claimId": demoClaim, "text": " "}), []string{"REQUIRED input.text"})
	rig.Equal(t, o.agent.Refused("annotateClaim", vars{"claimId": demoClaim, "annotation": strings.Repeat("x", 251)}), []string{"INVALID input.annotation"})
	rig.Equal(t, o.agent.Refused("closeClaim", vars{"claimId": "clm_none"}), []string{"NOT_FOUND input.claimId"})
	rig.Equal(t, o.vendor.Count(sim.OpNewClaim), 0)
}

func TestEachEntryOfAnErrorListIsAUserError(t *testing.T) {
	o := start(t, rig.Options{})
	o.vendor.RejectNextClaim("Der Ort ist unbekannt.", "Konto DE02120300000000202051 gesperrt.")
	rejected := o.agent.Mutate("submitClaim", o.debt("RE-1"), `claim { id }`)

	rig.Equal(t, o.agent.Await(rejected, "FAILED").Get("errors").Strings("message"),
		[]string{"mediaFinanz refused: Der Ort ist unbekannt.", "mediaFinanz refused: Konto DE****************2051 gesperrt."})
	id := rejected.Get("claim.id")
	o.claim(id, `status { phase } account { paid { amount } } options history { totalCount }`).
		Is(`{"status": {"phase": "REJECTED"}, "account": null, "options": null, "history": null}`)
	rig.Equal(t, o.agent.Refused("bookClaimPayment", o.payment(id, "1")), []string{"CONFLICT input.claimId"})

	o.agent.Succeed("submitClaim", o.debt("RE-1"), "")
	rig.Equal(t, len(o.vendor.ClaimsByInvoice("RE-1")), 1)
}

func TestAnInvoiceHandedOverByOtherMeansIsAConflict(t *testing.T) {
	o := start(t, rig.Options{})
	o.foreign(sim.Claim{InvoiceNumber: "RE-1"})
	failed := o.agent.Await(o.agent.Mutate("submitClaim", o.debt("RE-1"), ""), "FAILED")
	rig.Equal(t, rig.Complaints(failed.Get("errors")), []string{"CONFLICT input.invoiceNumber"})

	// mediaFinanz finds neither of two twins by their invoice number, but the feed names them.
	o.foreign(sim.Claim{InvoiceNumber: "RE-2"})
	o.setStatus(o.foreign(sim.Claim{InvoiceNumber: "RE-2"}), 10206)
	o.drain()
	rig.Equal(t, o.agent.Refused("submitClaim", o.debt("RE-2")), []string{"CONFLICT input.invoiceNumber"})
	rig.Equal(t, o.vendor.Count(sim.OpNewClaim), 0)
}

func TestWritesQueuedBehindAFailedSubmissionSpareAForeignClaim(t *testing.T) {
	o := start(t, rig.Options{})
	o.StopVendor(value.MediaFinanz)
	id := o.agent.Mutate("submitClaim", o.debt("RE-1"), `claim { id }`).Get("claim.id")
	payment := o.agent.Mutate("bookClaimPayment", o.payment(id, "10"), "")
	o.setStatus(o.foreign(sim.Claim{InvoiceNumber: "RE-1", Principal: 12300}), 10206)
	o.endOutage()

	rig.Equal(t, rig.Complaints(o.agent.Await(payment, "FAILED").Get("errors")), []string{"CONFLICT input.claimId"})
	o.drain()
	o.claim(id, `fileNumber status { phase }`).Is(`{"fileNumber": null, "status": {"phase": "REJECTED"}}`)
	rig.Equal(t, o.vendor.Count(sim.OpBookDirectPayment), 0)
}
