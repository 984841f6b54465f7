package schleupen_test

import (
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/connectors/schleupen/sim"
)

func TestNewNamesTheBadField(t *testing.T) {
	type config = schleupen.Config
	overrides := func(pairs ...string) func(*config) { return func(c *config) { c.Overrides = pairs } }
	for want, alter := range map[string]func(*config){
		"URL: must be an http":     func(c *config) { c.URL = "" },
		"URL: must hold neither":   func(c *config) { c.URL = strings.Replace(c.URL, "//", "//tor:private@", 1) },
		"URL: must have no query":  func(c *config) { c.URL += "?a=b" },
		"DataSource:":              func(c *config) { c.DataSource = "" },
		"DataSource: must be one":  func(c *config) { c.DataSource = "a\r\nb" },
		"Tenant:":                  func(c *config) { c.Tenant = "123456789" },
		"Auth.Scheme:":             func(c *config) { c.Auth.Scheme = "" },
		"Auth.Password: is requir": func(c *config) { c.Auth = ntlm("") },
		"Auth.Password: is set":    func(c *config) { c.Auth.Password = "private" },
		"Auth.Token: is required":  func(c *config) { c.Auth.Scheme = schleupen.Bearer },
		"Auth.TokenURL:":           func(c *config) { c.Auth = oidc("private") },
		"HTTP:":                    func(c *config) { c.HTTP.Timeout = -1 },

		`Overrides: "consent" is unknown; the names are termination-path,`: overrides("consent=x"),
		`Overrides: "consent-key" is not a name=value pair`:                overrides("consent-key"),
		"Overrides: consent-key is given twice":                            overrides("consent-key=a", "consent-key=b"),
		"Overrides: recipient-method must be POST or PUT":                  overrides("recipient-method=GET"),
		"Overrides: termination-path must be one word":                     overrides("termination-path=a/b"),
		"Overrides: measure-media-type must be a media type":               overrides("measure-media-type="),
	} {
		server := httptest.NewServer(sim.New(sim.Config{}))
		c := complete(config{URL: server.URL})
		alter(&c)
		if _, err := schleupen.New(c); err == nil || !strings.Contains(err.Error(), "Config."+want) || strings.Contains(err.Error(), "private") {
			t.Errorf("got %v, want %s", err, want)
		}
		server.Close()
	}
}

func TestAURLWithoutAPathGetsTheStandardOne(t *testing.T) {
	simulator := sim.New(sim.Config{})
	simulator.AddBooking(sim.Booking{ID: booking})
	server := httptest.NewServer(simulator)
	defer server.Close()
	for _, path := range []string{"", "/", sim.Path + "/"} {
		client := must(schleupen.New(complete(schleupen.Config{URL: server.URL + path, Overrides: schleupen.DefaultOverrides()})))
		equal(t, must(client.RemovePaymentBlock(t.Context(), booking)), done)
		client.Close()
	}
}

func TestEachOverrideIsNeededAndEnoughForTheOtherReading(t *testing.T) {
	all := []string{
		"termination-path=Vertragsauflösung", "recipient-path=Rechnungsempfänger", " recipient-method = PUT ", "recipient-address=full",
		"consent-key=DSGV00ptIn", "bank-account-media-type=application/sag.bankverbindungsänderung.v1+json",
		"register-number-key=Zaehlwerksnummer", "measure-form=english", "measure-media-type=application/sag.personaendern.v1+json",
		"instalment-amount=number",
	}
	equal(t, len(all), len(schleupen.DefaultOverrides()))
	works := func(overrides []string) bool {
		r := setUp(t, sim.Config{OtherReading: true}, schleupen.Config{Overrides: overrides})
		ok := true
		note := func(_ schleupen.Reference, err error) { ok = ok && err == nil }
		byNumber := reading()
		byNumber.Registers[0].Number = "1"
		note(r.TerminateContract(t.Context(), schleupen.Termination{Contract: contract, End: june}))
		note(r.SetInvoiceRecipient(t.Context(), unit, recipient()))
		note(r.ChangeBankAccounts(t.Context(), pin, schleupen.BankAccountChange{BankAccount: schleupen.BankAccount{IBAN: iban, ValidFrom: april}}))
		note(r.ImportReadings(t.Context(), byNumber))
		note(r.SetMeasure(t.Context(), unit, schleupen.Measure{Code: "12", At: now}))
		note(r.ChangeInstalment(t.Context(), instalment()))
		return ok && found(r.sim.Person(found(r.sim.BillingUnit(unit)).Recipient)).Addresses[0].HouseNumberSuffix == "a"
	}
	equal(t, works(all), true)
	for i, pair := range all {
		if works(append(all[:i:i], all[i+1:]...)) {
			t.Errorf("%s changes nothing", pair)
		}
	}
}

func TestTheEnglishMeasure(t *testing.T) {
	r := setUp(t, sim.Config{OtherReading: true}, schleupen.Config{
		Overrides: []string{"measure-form=english", "measure-media-type=application/sag.personaendern.v1+json"},
	})
	for i, id := range []string{`12`, `"012"`} {
		must(r.SetMeasure(t.Context(), unit, schleupen.Measure{Code: strings.Trim(id, `"`), At: now, Note: "n", Employee: "KS"}))
		equalJSON(t, r.sim.Calls("")[i].Body, `{"isSet":true,"note":"n","id":`+id+`,"employee":"KS","billingUnitId":"801","actionDate":"2026-03-10"}`)
	}
}
