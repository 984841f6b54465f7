//go:build unix

package notice_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/test/rig"
)

// iban is the usual example of a German one.
const iban = "DE89370400440532013000"

func (w town) emailContact() rig.JSON {
	return w.Agent().Query(`{ person(customerNumber: "10001") { contacts { id } } }`, nil).Get("person.contacts.0.id")
}

func TestAChangedEmailAddressIsToldToTheOldOneToo(t *testing.T) {
	w := start(t, rig.Options{})
	change := vars{"contactId": w.emailContact(), "value": "neu@example.org"}
	w.Agent().Mutate("updateContact", change, "").Get("userErrors").Is(`[]`)
	w.Agent().Mutate("updateContact", change, "") // It changes nothing.
	w.Agent().Mutate("addContact", vars{"personId": personID, "kind": "PHONE", "value": "0341 1234"}, "")
	mails := w.mailed()
	rig.Equal(t, envelopes(mails), []string{onFile + ": Ihre E-Mail-Adresse wurde geändert", "neu@example.org: Ihre E-Mail-Adresse wurde geändert"})
	rig.Contains(t, mails[0].Body, "n***@example.org")
	rig.Equal(t, w.notices().Strings("kind"), []string{"EMAIL_CHANGED"})
}

func TestAChangedBankAccountIsToldWithoutItsNumber(t *testing.T) {
	w := start(t, rig.Options{})
	change := vars{"personId": personID, "bankAccount": vars{"iban": iban}, "mandate": vars{"signedOn": w.Today().AddDays(1)}}
	w.Agent().Refused("changeBankAccount", change)
	change["mandate"] = vars{"signedOn": w.Today()}
	w.Agent().Succeed("changeBankAccount", change, "")
	mail := w.onlyMail()
	rig.Equal(t, mail.Subject, "Ihre Bankverbindung wurde geändert")
	rig.Contains(t, mail.Body, "3000")
	rig.Equal(t, strings.Contains(mail.Body, iban), false)
}

func TestExportHasTheNoticesAndErasureRemovesThem(t *testing.T) {
	w := start(t, rig.Options{})
	w.Mail.SetDown(true)
	id := w.Agent().Succeed("createPerson", vars{
		"kind": "NATURAL", "name": "Flüchtig", "firstName": "Frieda",
		"address": vars{"street": "Am Tor", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück"},
	}, "person { id }").Get("person.id")
	w.Agent().Succeed("addContact", vars{"personId": id, "kind": "EMAIL", "value": "frieda@example.org"}, "")
	export := w.Agent().Query(`query($id: ID!) { exportPerson(id: $id) { json } }`, vars{"id": id}).Get("exportPerson.json").String()
	tables := rig.Parse(t, []byte(export)).Get("tables")
	rig.Contains(t, tables.Get("notices.0.content.texts.de.body").String(), "wurde hinzugefügt")
	rig.Equal(t, tables.Get("mails").Strings("recipient"), []string{"frieda@example.org"})

	w.Admin().Succeed("erasePerson", vars{"personId": id}, "")
	w.Mail.SetDown(false)
	rig.Equal(t, len(w.mailed()), 0)
	rig.Equal(t, w.count(`SELECT COUNT(*) FROM notices`), 0)
}
