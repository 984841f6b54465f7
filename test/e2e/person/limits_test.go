//go:build unix

package person_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const longStreet = "Bischöflich-Geistlicher-Rat-Josef-Zinnbauer-Straße"

// tasksAt returns the texts of a person's tasks for one vendor.
func (w town) tasksAt(id string, vendor value.Vendor) (all string) {
	for _, text := range w.manualChanges(id).Strings("text") {
		if strings.Contains(text, "has not reached "+vendor.Name()) {
			all += text
		}
	}
	return all
}

func TestWhatSchleupenCannotHoldReachesTheOthers(t *testing.T) {
	w := start(t, 3)
	me, who := w.Customer("10002"), vars{"personId": household}
	before := w.inSchleupen(household)
	arrives := func(name, told string) {
		t.Helper()
		compared := w.compare()[name]
		rig.Equal(t, compared.theirs[value.Micropayment], compared.ours)
		rig.Contains(t, w.tasksAt(household, value.Schleupen), told)
	}

	for _, place := range []vars{
		address(longStreet, "2"),
		address("Am Wall", "12, Hinterhaus, dritter Stock"),
		{"street": "Rose Cottage", "postalCode": "LL61 5UJ", "city": "Llanfair", "country": "GB"},
		{"street": "Ffordd", "houseNumber": "1", "postalCode": "LL61 5UJ", "city": "Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch", "country": "GB"},
	} {
		me.Succeed("changeAddress", rig.With(who, vars{"address": place}), "")
		parking, _ := w.Entervo.Contract(parkingContract)
		payer, _ := w.Micropayment.Test().Customer(payer)
		rig.Equal(t, []any{parking.Postcode, payer.Address.City}, []any{place["postalCode"], place["city"]})
		rig.Contains(t, payer.Address.Street, place["street"].(string))
		rig.Contains(t, w.tasksAt(household, value.Schleupen), place["street"].(string))
	}
	w.agent.Succeed("updatePerson", rig.With(who, vars{"name": strings.Repeat("Lang", 18)}), "")
	arrives("name", "Field name")
	email := strings.Repeat("a", 60) + "@" + strings.Repeat("b", 60) + ".org"
	me.Succeed("updateContact", vars{"contactId": "con_demo10002", "value": email}, "")
	arrives("e-mail", email)
	rig.Equal(t, w.compare()["e-mail"].theirs[value.Entervo], email)
	rig.Equal(t, w.inSchleupen(household), before)
	me.Succeed("changeBankAccount", rig.With(paying(ibanA)(w), vars{"bankAccount": vars{"iban": ibanA, "holder": strings.Repeat("Inhaber", 7)}}), "")
	arrives("debited account", "Field holder")
}

func TestASEPAAccountNeedsNoBIC(t *testing.T) {
	w := start(t, 3)
	const austrian = "AT611904300234573201"
	w.Customer("10002").Succeed("changeBankAccount", paying(austrian)(w), "")
	parking, _ := w.Entervo.Contract(parkingContract)
	rig.Equal(t, parking.IBAN, austrian)
	rig.Equal(t, w.compare()["debited account"].theirs[value.Schleupen], "") // The old account has ended.
	rig.Contains(t, w.tasksAt(household, value.Schleupen), value.MaskIBAN(austrian), "bic")
	rig.Contains(t, w.tasksAt(household, value.Micropayment), value.MaskIBAN(austrian), "BIC")

	w.Customer("10002").Succeed("changeBankAccount", rig.With(paying(austrian)(w), vars{"bankAccount": vars{"iban": austrian, "bic": "BKAUATWW"}}), "")
	rig.Equal(t, w.compare()["debited account"].theirs, map[value.Vendor]string{value.Schleupen: austrian, value.Entervo: austrian, value.Micropayment: austrian})
	w.manualChanges(household).Is(`[]`)
}

func TestANewPersonAndContractReachSchleupenShortened(t *testing.T) {
	w := start(t, 3)
	name := strings.Repeat("Lang", 18)
	id := w.agent.Succeed("createPerson", rig.With(newcomer(name), vars{"address": address(longStreet, "2")}), "person { id }").Get("person.id").String()
	theirs := w.inSchleupen(id)
	rig.Equal(t, []string{theirs.Name, theirs.Addresses[0].Street}, []string{name[:70], string([]rune(longStreet)[:40])})
	rig.Contains(t, w.tasksAt(id, value.Schleupen), longStreet, "Field name")

	account := w.agent.Succeed("changeBankAccount", rig.With(paying("AT611904300234573201")(w), vars{"personId": id}), "person { bankAccounts { id } }")
	tariff := w.agent.Query(`{ tariffs { code division { code } } }`, nil).Get("tariffs.0")
	w.agent.Await(w.agent.Mutate("createUtilityContract", vars{
		"personId": id, "divisionCode": tariff.Get("division.code"), "tariffCode": tariff.Get("code"), "meterNumber": "1ESY4711",
		"validFrom": w.Today().AddDays(30), "supplyAddress": rig.With(address(longStreet, "2"), vars{"postalCode": "04999"}),
		"bankAccountId": account.Get("person.bankAccounts.0.id"),
	}, ""), "SUCCEEDED")
	rig.Contains(t, w.tasksAt(id, value.Schleupen), "A new contract has the address "+longStreet, "A new contract is to be paid from the account AT")
}
