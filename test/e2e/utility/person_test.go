//go:build unix

package utility_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAPersonIsCreatedAndChanged(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	id := w.agent.Succeed("createPerson", vars{
		"kind": "NATURAL", "name": awkward, "firstName": "Änne", "salutation": "Fr", "title": "Dr", "nameAddition1": "c/o Lehmann", "dateOfBirth": "1980-02-29",
		"address": vars{"poBox": "12", "postalCode": "1010", "city": "Wien", "district": "Innere Stadt", "country": "AT"},
	}, `person { id }`).Get("person.id").String()
	w.sent(sim.OpCreatePerson, "POST /Person", `{"Art": "N", "Name": %q, "Vorname": "Änne", "Anrede": "Fr", "Titel": "Dr", "Zusatz1": "c/o Lehmann",
		"Geburtsdatum": "1980-02-29", "Anschriften": [{"PLZ": "1010", "Ort": "Wien", "Ortsteil": "Innere Stadt", "Postfach": "12", "Land": "A"}]}`, awkward)
	path := "PATCH /Person/" + w.pin(id)

	w.agent.Succeed("updatePerson", vars{"personId": id, "name": "Neu", "title": nil, "dateOfBirth": nil, "nameAddition2": "Hinterhaus"},
		`person { name firstName title salutation dateOfBirth nameAddition2 }`).Get("person").
		Is(`{"name": "Neu", "firstName": "Änne", "title": null, "salutation": "Fr", "dateOfBirth": null, "nameAddition2": "Hinterhaus"}`)
	w.sent(sim.OpUpdatePerson, path, `{"Name": "Neu", "Titel": "", "Geburtsdatum": null, "Zusatz2": "Hinterhaus"}`)

	w.agent.Succeed("setPersonClerk", vars{"personId": holder, "clerk": vars{"code": "MUE", "number": 7}}, `person { clerk { code number email } }`).
		Get("person.clerk").Is(`{"code": "MUE", "number": 7, "email": null}`)
	w.sent(sim.OpUpdatePerson, "PATCH "+w.person, `{"Bearbeiter": {"Id": 7, "Kuerzel": "MUE"}}`)
	w.customer.Query(`{ me { operations { totalCount } } }`, nil).Get("me.operations.totalCount").Is(`0`)

	for _, given := range []any{true, false, nil} {
		got := w.customer.Succeed("updatePerson", vars{"personId": holder, "marketingConsent": given}, `person { marketingConsent { given } }`)
		rig.Equal(t, got.Get("person.marketingConsent.given").Value, given)
	}
	rig.Equal(t, w.Schleupen.Count(sim.OpUpdatePerson), 2)
}

func TestContactsAreAddedChangedAndRemoved(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"SCHLEUPEN_MOBILE_CODE": "Handy"}})
	const contacts = `person { contacts { kind value } }`
	w.customer.Succeed("addContact", vars{"personId": holder, "kind": "MOBILE", "value": " +49 (0)170 / 123-45 "}, contacts).
		Get("person.contacts.1").Is(`{"kind": "MOBILE", "value": "+49 (0)170 / 123-45"}`)
	w.sent(sim.OpAddContact, "POST "+w.person+"/Televerbindung/", `{"Art": "Handy", "Nummer": "+49 (0)170 / 123-45"}`)

	w.customer.Succeed("updateContact", vars{"contactId": "con_demo10002", "value": "neu@example.org"}, contacts).Get("person.contacts.0.value").Is(`"neu@example.org"`)
	w.sent(sim.OpUpdateContact, "PUT "+w.person+"/Televerbindung/4010002", `{"Art": "e-mail", "Nummer": "neu@example.org"}`)

	rig.Equal(t, w.customer.Succeed("removeContact", vars{"contactId": "con_demo10002"}, contacts).Get("person.contacts").Strings("kind"), []string{"MOBILE"})
	w.sent(sim.OpRemoveContact, "DELETE "+w.person+"/Televerbindung/4010002", "")
}

func TestQueuedWritesGetTheKeysThatEarlierOnesBring(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.StopVendor(value.Schleupen)
	id := w.agent.Mutate("createPerson", vars{"kind": "LEGAL", "name": "Wartend KG", "address": street("Weg", "1")}, `person { id }`).Get("person.id")
	add := func(number string) rig.JSON {
		return w.agent.Mutate("addContact", vars{"personId": id, "kind": "PHONE", "value": number}, `person { contacts { id } }`).Get("person.contacts")
	}
	add("111")
	both := add("222")
	w.agent.Mutate("updateContact", vars{"contactId": both.Get("0.id"), "value": "333"}, "")
	w.agent.Mutate("removeContact", vars{"contactId": both.Get("1.id")}, "")
	moveIn := w.agent.Mutate("createUtilityContract", rig.With(w.moveIn(), vars{"personId": id}), "")
	w.StartVendor(value.Schleupen)
	w.agent.Await(moveIn, "SUCCEEDED")

	pin, _ := strconv.ParseInt(w.pin(id.String()), 10, 64)
	theirs, _ := w.Schleupen.Person(pin)
	rig.Equal(t, len(theirs.Contacts), 1)
	rig.Equal(t, theirs.Contacts[0].Number, "333")
	rig.Equal(t, w.bodies(sim.OpCreateContract, "Vertragspartner.PIN"), []string{w.pin(id.String())})
}

func TestAnAddressIsOnlyAddedUntilAUnitIsGivenIt(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	largeCustomer := vars{"personId": holder, "kindCode": "RE", "address": vars{"postalCode": "04990", "city": "Musterbrück"}}
	w.customer.Succeed("addAddress", largeCustomer, "")
	addresses := w.customer.Succeed("addAddress", largeCustomer, `person { addresses { id postalCode } }`).Get("person.addresses")
	rig.Equal(t, addresses.Strings("postalCode"), []string{"04998", "04990"})
	w.sent(sim.OpAddAddress, "POST "+w.person+"/Anschrift", `{"PLZ": "04990", "Ort": "Musterbrück", "Land": "D", "Art": "RE"}`)

	w.customer.Succeed("setInvoiceAddress", vars{"billingUnitId": unit, "addressId": addresses.Get("1.id")}, `billingUnit { invoiceAddress { postalCode street } }`).
		Get("billingUnit.invoiceAddress").Is(`{"postalCode": "04990", "street": null}`)
	w.sent(sim.OpAddAddress, "POST "+w.person+"/Anschrift", `{"PLZ": "04990", "Ort": "Musterbrück", "Land": "D", "Rechnungseinheit": 1010002}`)
}

func TestAMoveMakesAStepForEachUnitWhoseInvoicesThePersonGets(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	second := w.addUnit()
	w.Schleupen.FailNext(sim.OpAddAddress, sim.Failure{Reason: "Gesperrt."})
	moved := w.customer.Mutate("changeAddress", vars{"personId": holder, "address": street("Neuer Weg", "3b")}, "")
	w.customer.Await(moved, "PARTIALLY_SUCCEEDED").Get("errors.0.vendorCode").Is(`"VE"`)
	w.node(w.customer, moved.Get("operation.id"), `... on Operation { steps { status subject { ... on BillingUnit { number invoiceAddress { street } } } } }`).Is(`{"steps": [
		{"status": "FAILED", "subject": {"number": "1010002", "invoiceAddress": null}},
		{"status": "SUCCEEDED", "subject": {"number": "7000000000", "invoiceAddress": {"street": "Neuer Weg"}}}]}`)
	w.sent(sim.OpAddAddress, "POST "+w.person+"/Anschrift",
		`{"PLZ": "04999", "Ort": "Musterbrück", "Strasse": "Neuer Weg", "Hausnummer": "3b", "Land": "D", "Rechnungseinheit": 7000000000}`)

	w.agent.Succeed("setInvoiceRecipient", vars{"billingUnitId": second, "personId": "per_demo10003"}, "")
	w.customer.Succeed("changeAddress", vars{"personId": holder, "address": street("Zweiter Weg", "4")}, "")
	w.agent.Succeed("changeAddress", vars{"personId": "per_demo10003", "address": street("Dritter Weg", "5")}, "")
	rig.Equal(t, w.bodies(sim.OpAddAddress, "Rechnungseinheit")[2:], []string{"1010002", "1010003", "7000000000"})
	w.node(w.customer, second, `... on BillingUnit { invoiceAddress { street } }`).Is(`{"invoiceAddress": null}`)
}

func TestAMoveThatHadToWaitLeavesAnotherRecipientsInvoicesAlone(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.StopVendor(value.Schleupen)
	w.agent.Mutate("setInvoiceRecipient", vars{"billingUnitId": unit, "personId": "per_demo10003"}, "")
	moved := w.customer.Mutate("changeAddress", vars{"personId": holder, "address": street("Neuer Weg", "3b")}, "")
	w.StartVendor(value.Schleupen)
	w.customer.Await(moved, "FAILED").Get("errors.0.code").Is(`"CONFLICT"`)
	rig.Equal(t, w.Schleupen.Count(sim.OpAddAddress), 0)
}

func TestANewAccountPaysForEveryUnit(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.addUnit()
	w.customer.Succeed("assignBankAccount", vars{"billingUnitId": unit, "bankAccountId": account, "validFrom": w.day(0)}, "")
	w.customer.Succeed("changeBankAccount", vars{
		"personId": holder, "bankAccount": vars{"iban": "at61 1904 3002 3457 3201", "bic": "bkauatww", "holder": "K. & M."}, "mandate": vars{"signedOn": w.day(0)},
	}, "")
	rig.Equal(t, w.bodies(sim.OpChangeBankAccounts, "0.RechnungseinheitId")[1:], []string{"1010002", "7000000000", "1010002", "7000000000"})
	w.sent(sim.OpChangeBankAccounts, "POST "+w.person+"/Bankverbindung/", `[{"IBAN": "AT611904300234573201", "BIC": "BKAUATWW", "BLZ": "19043",
		"Kontonummer": "00234573201", "Inhaber": "K. & M.", "GueltigAb": %q, "RechnungseinheitId": 7000000000}]`, w.day(0))
	for _, u := range w.customer.Query(`{ me { billingUnits { nodes { bankAccountAssignments { bankAccount { iban } } } } } }`, nil).Get("me.billingUnits.nodes").List() {
		u.Is(`{"bankAccountAssignments": [{"bankAccount": {"iban": "AT611904300234573201"}}]}`)
	}
}

func TestAnAccountIsAddedAssignedAndEnded(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	const assignments = `bankAccountAssignments { validFrom validUntil upcoming direction purpose }`
	request, iban := "POST "+w.person+"/Bankverbindung/", value.NewIBAN("DE", "888888880000000001")
	added := w.customer.Succeed("addBankAccount", vars{"personId": holder, "bankAccount": vars{"iban": strings.ToLower(iban), "bankName": "Musterbank"}},
		`person { bankAccounts { id mandate { reference } } }`).Get("person.bankAccounts.1")
	added.Get("mandate").Is(`null`)
	w.sent(sim.OpChangeBankAccounts, request, `[{"IBAN": %q, "Bankname": "Musterbank", "GueltigAb": %q}]`, iban, w.day(0))

	assign := vars{"billingUnitId": unit, "bankAccountId": added.Get("id"), "validFrom": w.day(5), "purpose": "INVOICES"}
	w.refused(w.customer, "assignBankAccount", assign, "CONFLICT input.bankAccountId")
	w.agent.Succeed("assignBankAccount", rig.With(assign, vars{"direction": "REFUNDS", "letter": vars{"send": true, "form": "BV1", "date": w.day(1)}}), `billingUnit { `+assignments+` }`).
		Get("billingUnit.bankAccountAssignments").
		Is(fmt.Sprintf(`[{"validFrom": %q, "validUntil": null, "upcoming": true, "direction": "REFUNDS", "purpose": "INVOICES"}]`, w.day(5)))
	w.sent(sim.OpChangeBankAccounts, request, `[{"IBAN": %q, "Bankname": "Musterbank", "GueltigAb": %q, "RechnungseinheitId": 1010002, "Art": "GH", "Zweck": "RE",
		"BriefErzeugen": "J", "BriefFormular": "BV1", "BriefDruckDatum": %q}]`, iban, w.day(5), w.day(1))

	unassign := vars{"billingUnitId": unit, "bankAccountId": added.Get("id"), "lastDay": w.day(30)}
	w.customer.Succeed("unassignBankAccount", unassign, "")
	w.sent(sim.OpChangeBankAccounts, request, `[{"IBAN": %q, "Bankname": "Musterbank", "GueltigAb": %q, "GueltigBis": %q, "RechnungseinheitId": 1010002, "Art": "GH", "Zweck": "RE"}]`,
		iban, w.day(5), w.day(30))
	w.refused(w.customer, "unassignBankAccount", rig.With(unassign, vars{"lastDay": w.day(31)}), "CONFLICT input.lastDay")

	w.customer.Succeed("assignBankAccount", vars{"billingUnitId": unit, "bankAccountId": account, "validFrom": w.day(0), "direction": "DEBITS"}, "")
	w.customer.Succeed("endBankAccount", vars{"bankAccountId": account, "lastDay": w.day(9)}, `person { bankAccounts { validUntil mandate { reference } } pastMandates { nodes { ending } } }`).
		Get("person").Is(fmt.Sprintf(`{"bankAccounts": [{"validUntil": %q, "mandate": null}, {"validUntil": null, "mandate": null}],
		"pastMandates": {"nodes": [{"ending": "REVOKED"}]}}`, w.day(9)))
	w.sent(sim.OpChangeBankAccounts, request, `[{"IBAN": %q, "Inhaber": "Käthe Müller", "GueltigAb": "2021-05-01", "GueltigBis": %q}]`, householdIBAN, w.day(9))
	rig.Equal(t, w.node(w.customer, unit, `... on BillingUnit { `+assignments+` }`).Get("bankAccountAssignments").Strings("validUntil"), []string{w.day(9), w.day(30)})
	w.refused(w.customer, "recordMandate", vars{"bankAccountId": account, "mandate": vars{"reference": "M-NEU", "signedOn": w.day(0)}}, "CONFLICT input.bankAccountId")
}

func newAccount(w *town, serial int) vars {
	return vars{"personId": holder, "bankAccount": vars{"iban": iban(serial)}, "mandate": vars{"signedOn": w.day(0)}}
}

func TestAnEndedAccountIsNotDebitedAgain(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.addUnit()
	w.customer.Succeed("revokeMandate", vars{"bankAccountId": account}, "")
	w.Schleupen.FailNext(sim.OpChangeBankAccounts, sim.Failure{Reason: "Gesperrt."})
	changed := w.customer.Mutate("changeBankAccount", newAccount(w, 1), `operation { steps { id } } person { bankAccounts { id } }`)
	w.customer.Await(changed, "PARTIALLY_SUCCEEDED")
	end := vars{"bankAccountId": changed.Get("person.bankAccounts.1.id"), "lastDay": w.day(9)}
	w.customer.Succeed("endBankAccount", end, "")

	w.refused(w.customer, "endBankAccount", rig.With(end, vars{"lastDay": w.day(10)}), "CONFLICT input.lastDay")
	retry := w.agent.Mutate("retryOperation", vars{"operationId": changed.Get("operation.steps.0.id")}, "")
	w.agent.Await(retry, "FAILED").Get("errors.0.code").Is(`"CONFLICT"`)
	rig.Equal(t, w.bodies(sim.OpChangeBankAccounts, "0.GueltigBis")[2:], []string{"null", "null", w.day(9)})
}

func TestAnAccountsEndWaitsForItsAssignment(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.StopVendor(value.Schleupen)
	changed := w.customer.Mutate("changeBankAccount", newAccount(w, 1), `person { bankAccounts { id } }`)
	ended := w.customer.Mutate("endBankAccount", vars{"bankAccountId": changed.Get("person.bankAccounts.1.id"), "lastDay": w.day(9)}, "")
	w.StartVendor(value.Schleupen)
	w.customer.Await(changed, "SUCCEEDED")
	w.customer.Await(ended, "SUCCEEDED")
	rig.Equal(t, w.bodies(sim.OpChangeBankAccounts, "0.GueltigBis"), []string{w.day(-1), "null", w.day(9)})
}

func TestAPersonHasAtMostFiftyAccounts(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "1ms"}})
	w.StopVendor(value.Schleupen)
	for serial := 1; serial < 50; serial++ {
		w.customer.Mutate("changeBankAccount", newAccount(w, serial), "").Get("userErrors").Is(`[]`)
	}
	w.refused(w.customer, "changeBankAccount", newAccount(w, 50), "CONFLICT input.bankAccount")
	w.customer.Mutate("changeBankAccount", newAccount(w, 1), "").Get("userErrors").Is(`[]`)
}
