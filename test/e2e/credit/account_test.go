//go:build unix

package credit_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
)

const searchQuery = `query($input: CreditCompanySearchInput!) { creditCompanies(input: $input) {
	companies { identificationNumber name address { street houseNumber postalCode city country } legalForm { key } reportAvailable person { id } }
	more userErrors { code field vendorCode } } }`

func (w world) search(input vars) rig.JSON {
	w.T.Helper()
	return w.Analyst().Query(searchQuery, vars{"input": input}).Get("creditCompanies")
}

func TestTheAccountListsItsProductsAndKeysFromOneLogon(t *testing.T) {
	w := start(t)
	const query = `{ creditreformAccount { currentKeyListVersion operations products { key online research monitoring plus } keyLists { operation country element keys { key } } } }`
	account := w.Analyst().Query(query, nil).Get("creditreformAccount")

	account.Get("currentKeyListVersion").Is(`23`)
	rig.Equal(t, account.Get("operations").Strings(""), sim.Operations())
	products := map[string]rig.JSON{}
	for _, product := range account.Get("products").List() {
		products[product.Get("key").String()] = product
	}
	products["PRTY-2"].Is(`{"key": "PRTY-2", "online": true, "research": true, "monitoring": true, "plus": true}`)
	products["PRTY-4"].Is(`{"key": "PRTY-4", "online": true, "research": false, "monitoring": false, "plus": false}`)
	products["PRTY-1002"].Is(`{"key": "PRTY-1002", "online": true, "research": false, "monitoring": true, "plus": false}`)
	rig.Contains(t, account.Get("keyLists").String(), `{"country":"AT","element":"ordertype","keys":[{"key":"ORTY-1"},{"key":"ORTY-2"}],"operation":"order"}`)

	w.Agent().Query(query, nil)
	rig.Equal(t, w.sent(sim.OpLogon), []string{""})
	rig.Contains(t, w.Creditreform.Calls(sim.OpLogon)[0].Body, "<keylistversion>21<", "<useraccount>999999999001<",
		"<generalpassword>sandbox-general<", "<individualpassword>sandbox-individual<")
}

func TestASearchSendsEveryCriterionAndNamesTheLinkedPerson(t *testing.T) {
	w := start(t)
	number := w.Creditreform.Add(sim.Subject{
		Name: "Seil & <Tau> GmbH", Street: "Reeperweg", HouseNumber: "4", HouseNumberAffix: "a", Postcode: "04998", City: "Groß Beispielau",
		LegalForm: "LEFO-DE-10", RegisterType: "RETY-DE-2", RegisterID: "4711", VATID: "DE999999999",
		DiallingCode: "0999", PhoneNumber: "123456", Email: "seil@example.org", Website: "seil.example.org",
	})
	w.search(vars{
		"exact": true, "identificationNumber": number, "name": "Seil & <Tau> GmbH", "street": "Reeperweg", "houseNumber": "4a",
		"postalCode": "04998", "city": "Groß Beispielau", "legalForm": "LEFO-DE-10", "diallingCode": "0999", "phoneNumber": "123456",
		"email": "seil@example.org", "website": "seil.example.org", "registerType": "RETY-DE-2", "registerId": "4711", "vatId": "DE999999999",
	}).Is(`{"more": false, "userErrors": [], "companies": [{"identificationNumber": "` + number + `", "name": "Seil & <Tau> GmbH",
		"address": {"street": "Reeperweg", "houseNumber": "4 a", "postalCode": "04998", "city": "Groß Beispielau", "country": "DE"},
		"legalForm": {"key": "LEFO-DE-10"}, "reportAvailable": true, "person": null}]}`)
	rig.Equal(t, w.last(sim.OpSearch), "searchtype=SETY-2 identificationnumber="+number+" companyname=Seil & <Tau> GmbH street=Reeperweg"+
		" housenumber=4 housenumberaffix=a postcode=04998 city=Groß Beispielau country=DE legalform=LEFO-DE-10 phone/diallingcode=0999"+
		" phone/phonenumber=123456 email=seil@example.org website=seil.example.org registertype=RETY-DE-2 registerid=4711 vatid=DE999999999")

	rig.Equal(t, w.search(vars{"name": "bäckerei"}).Get("companies").Strings("person.id"), []string{company})
	w.search(vars{"city": "Musterbrück"}).Get("userErrors.0.vendorCode").Is(`"` + sim.KeyBadValue + `"`)

	searches := w.Creditreform.Count(sim.OpSearch)
	rig.Equal(t, rig.Complaints(w.search(vars{"name": " "}).Get("userErrors")), []string{"REQUIRED input.name"})
	rig.Equal(t, rig.Complaints(w.search(vars{"street": strings.Repeat("ß", 31)}).Get("userErrors")), []string{"INVALID input.street"})
	rig.Equal(t, rig.Complaints(w.search(vars{"name": "Seil", "country": "de"}).Get("userErrors")), []string{"INVALID input.country"})
	rig.Equal(t, w.Creditreform.Count(sim.OpSearch), searches)
}

// passwordInUse searches, and returns the password that the search carried.
func (w world) passwordInUse() string {
	w.T.Helper()
	w.search(vars{"name": "bäckerei"}).Get("userErrors").Is(`[]`)
	calls := w.Creditreform.Calls(sim.OpSearch)
	_, rest, _ := strings.Cut(calls[len(calls)-1].Body, "<individualpassword>")
	password, _, _ := strings.Cut(rest, "<")
	return password
}

func TestANewPasswordOutlastsARestartAndIsShownNowhere(t *testing.T) {
	w := start(t)
	const password = "Tor-und-Riegel-7"
	rig.Equal(t, w.Admin().Refused("changeCreditreformPassword", vars{"newPassword": "kurz"}), []string{"INVALID input.newPassword"})
	changed := w.Admin().Succeed("changeCreditreformPassword", vars{"newPassword": password}, "operation { request }")

	rig.Equal(t, w.sent(sim.OpChangePassword), []string{"newpassword=" + password})
	rig.Equal(t, w.passwordInUse(), password)
	rig.Equal(t, strings.Contains(changed.String()+w.Logs(), password), false)
	w.Restart()
	rig.Equal(t, w.passwordInUse(), password)
}

func TestALostPasswordChangeIsSettledByLoggingOn(t *testing.T) {
	w := start(t)
	w.Admin().Await(w.lose(simkit.Fault{Op: sim.OpChangePassword, DropRequest: true}, "changeCreditreformPassword", vars{"newPassword": "nie-angekommen"}, ""), "FAILED")
	rig.Equal(t, w.passwordInUse(), "sandbox-individual")

	w.Admin().Await(w.lose(simkit.Fault{Op: sim.OpChangePassword, DropAnswer: true}, "changeCreditreformPassword", vars{"newPassword": "angekommen"}, ""), "SUCCEEDED")
	rig.Equal(t, w.passwordInUse(), "angekommen")
	rig.Equal(t, w.Creditreform.Count(sim.OpChangePassword), 2)
}
