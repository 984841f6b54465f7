package creditreform_test

import (
	"context"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestNewNamesTheBadField(t *testing.T) {
	for field, alter := range map[string]func(*creditreform.Config){
		"URL":                func(c *creditreform.Config) { c.URL = "" },
		"UserAccount":        func(c *creditreform.Config) { c.UserAccount = "123" },
		"GeneralPassword":    func(c *creditreform.Config) { c.GeneralPassword = "" },
		"IndividualPassword": func(c *creditreform.Config) { c.IndividualPassword = "a\x00b" },
		"Version":            func(c *creditreform.Config) { c.Version = `"><x` },
		"KeyListVersion":     func(c *creditreform.Config) { c.KeyListVersion = -1 },
		"Language":           func(c *creditreform.Config) { c.Language = "German" },
		"ApplicationName":    func(c *creditreform.Config) { c.ApplicationName = "\x01" },
		"ApplicationVersion": func(c *creditreform.Config) { c.ApplicationVersion = -1 },
		"DeniedKeys":         func(c *creditreform.Config) { c.DeniedKeys = []string{"ER-1"} },
		"HTTP":               func(c *creditreform.Config) { c.HTTP.Timeout = -1 },
	} {
		config := validConfig("http://127.0.0.1/never-called")
		alter(&config)
		if _, err := creditreform.New(config); err == nil || !strings.Contains(err.Error(), "Config."+field) {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestVersionFollowsTheURL(t *testing.T) {
	r := setup(t, func(c *creditreform.Config) { c.URL = strings.Replace(c.URL, "0600-0021", "0710-0033", 1) })
	_, err := r.client.Logon(t.Context())
	fails(t, err, connectors.NotSent, "")
	if body := r.sim.Calls("")[0].Body; !strings.Contains(body, `/webservice/0710-0033">`) {
		t.Errorf("sent %s", body)
	}
}

func TestEveryOperationIsReached(t *testing.T) {
	r := setup(t)
	ctx := t.Context()
	reference := r.buy(bakery, creditreform.ProductCommercial, nil).ReferenceNumber
	must(r.client.Logon(ctx))(t)
	must(r.client.Search(ctx, creditreform.SearchRequest{CompanyName: "Korn", Country: "DE"}))(t)
	must(r.client.Order(ctx, personOrder()))(t)
	r.sim.Advance(research)
	must(r.client.MailboxDirectory(ctx, creditreform.MailboxQuery{}))(t)
	must(r.client.MailboxEntry(ctx, "A1"))(t)
	must(r.client.MonitoringStatus(ctx, creditreform.MonitoringQuery{}))(t)
	must(r.client.ChangeExtendedMonitoring(ctx, reference, creditreform.MonitoringOption{}))(t)
	must(r.client.CancelStandardMonitoring(ctx, reference))(t)
	must(0, r.client.ChangePassword(ctx, "another"))(t)

	for _, op := range sim.Operations() {
		if r.sim.Count(op) != 1 {
			t.Errorf("%s was called %d times", op, r.sim.Count(op))
		}
	}
	equal(t, r.sim.Ledger(), map[simkit.Effect]int{
		{Op: sim.OpReport, Key: bakery + "/PRTY-2/"}:                         1,
		{Op: sim.OpOrder, Key: "Groß/12345/PRTY-2/op-1"}:                     1,
		{Op: sim.OpMailboxEntry, Key: "A1"}:                                  1,
		{Op: sim.OpChangeExtendedMonitoring, Key: reference + "/monitoring"}: 1,
		{Op: sim.OpCancelStandardMonitoring, Key: reference}:                 1,
		{Op: sim.OpChangePassword, Key: "another"}:                           1,
	})
}

func TestLogon(t *testing.T) {
	r := setup(t)
	got := must(r.client.Logon(t.Context()))(t)

	call := r.sim.Calls(sim.OpLogon)[0]
	equal(t, call.Header.Get("Content-Type"), "application/soap+xml; charset=utf-8")
	_, payload, _ := strings.Cut(regexp.MustCompile(`\d{4}-\d\d-\d\dT[^<]+`).ReplaceAllString(call.Body, "NOW"), "<env:Body>")
	equal(t, payload, `<logonRequest xmlns="https://onlineservice.creditreform.de/webservice/0600-0021"><header>`+
		`<communicationlanguage>de</communicationlanguage><transmissiontimestamp>NOW</transmissiontimestamp><keylistversion>21</keylistversion>`+
		`<clientapplicationname>Stadttor</clientapplicationname><clientapplicationversion>1</clientapplicationversion>`+
		`<useraccount>999000111001</useraccount><generalpassword>general&lt;&amp;&gt;</generalpassword>`+
		`<individualpassword>individual</individualpassword></header></logonRequest></env:Body></env:Envelope>`)

	equal(t, len(got.Services), len(sim.Operations()))
	equal(t, got.UnreadMail, false)
	report, _ := got.Service("report")
	commercial := report.Keys("producttype")[1]
	equal(t, commercial.Content, creditreform.Key{Key: "PRTY-2", Designation: "Wirtschaftsauskunft"})
	equal(t, commercial.Parameters[1], creditreform.Parameter{
		Name: "extendedmonitoring/extendedmonitoringplus", Use: creditreform.UseRequired, Values: []string{"false", "true"},
	})
	if _, ok := got.Service("upgradereport"); ok || report.Keys("none") != nil {
		t.Error("found what the account does not have")
	}
	survivesJSON(t, got)
}

func TestChangePassword(t *testing.T) {
	r := setup(t)
	// A refused new password must not pause the vendor: the old one still works.
	fails(t, r.client.ChangePassword(t.Context(), "short"), connectors.Refused, sim.KeyBadValue)
	must(0, r.client.ChangePassword(t.Context(), "Größe<7>"))(t)
	r.sent(sim.OpChangePassword, "newpassword", "Größe&lt;7&gt;")
	equal(t, r.sim.Password(), "Größe<7>")
	must(r.client.Logon(t.Context()))(t)
}

func TestNoCallIsDeniedDuringAPasswordChange(t *testing.T) {
	r := setup(t)
	var calls sync.WaitGroup
	for i := range 30 {
		calls.Go(func() {
			var err error
			if i%3 == 0 {
				err = r.client.ChangePassword(t.Context(), "password"+strconv.Itoa(i))
			} else {
				_, err = r.client.MailboxDirectory(t.Context(), creditreform.MailboxQuery{})
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	calls.Wait()
}

func TestCancelledCallIsNotSent(t *testing.T) {
	r := setup(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := r.client.Order(ctx, personOrder())
	fails(t, err, connectors.NotSent, "")
	equal(t, r.sim.Count(""), 0)
}

func TestSearch(t *testing.T) {
	r := setup(t)
	got := must(r.client.Search(t.Context(), creditreform.SearchRequest{
		Type: creditreform.SearchExact, IdentificationNumber: bakery[4:], CompanyName: "bäckerei korn & söhne gmbh", Street: "Mühlweg",
		HouseNumber: "7", HouseNumberAffix: "b", Postcode: "12345", City: "Musterstadt", Country: "DE", LegalForm: "LEFO-DE-10",
		DiallingCode: "0123", PhoneNumber: "456", Email: "post@korn.example", Website: "korn.example",
		RegisterType: "RETY-DE-2", RegisterID: "4711", VATID: "DE000000001",
	}))(t)
	r.sent(sim.OpSearch, "searchtype", "SETY-2", "identificationnumber", "9990000101", "companyname", "bäckerei korn &amp; söhne gmbh",
		"street", "Mühlweg", "housenumber", "7", "housenumberaffix", "b", "postcode", "12345", "city", "Musterstadt", "country", "DE",
		"legalform", "LEFO-DE-10", "phone", "", "diallingcode", "0123", "phonenumber", "456", "/phone", "",
		"email", "post@korn.example", "website", "korn.example", "registertype", "RETY-DE-2", "registerid", "4711", "vatid", "DE000000001")
	equal(t, got, &creditreform.SearchResult{Hits: []creditreform.Hit{{
		IdentificationNumber: bakery, CompanyName: "Bäckerei Korn & Söhne GmbH",
		Address: creditreform.Address{
			Street: "Mühlweg", HouseNumber: "7", HouseNumberAffix: "b", Postcode: "12345", City: "Musterstadt",
			Country: creditreform.Key{Key: "DE", Designation: "Deutschland"},
		},
		LegalForm:         creditreform.Key{Key: "LEFO-DE-10", Designation: "GmbH"},
		OperationalStatus: creditreform.Key{Key: "ONST-1", Designation: "aktiv"},
		ReportAvailable:   new(true), ReportCompanyName: new(true), ReportAddress: new(true), AdditionalInformation: new(false),
	}}})
	survivesJSON(t, got)
}

func TestSearchCounts(t *testing.T) {
	r := setup(t)
	r.sim.Add(sim.Subject{Name: "Korn", Private: true})
	for i := range 21 {
		r.sim.Add(sim.Subject{Name: "Filiale " + strconv.Itoa(i)})
	}
	for _, test := range []struct {
		request creditreform.SearchRequest
		hits    int
		more    bool
	}{
		{creditreform.SearchRequest{CompanyName: "korn", Country: "DE"}, 1, false},
		{creditreform.SearchRequest{CompanyName: "korn", Country: "DE", Type: creditreform.SearchExact}, 0, false},
		{creditreform.SearchRequest{CompanyName: "korn", Country: "AT"}, 0, false},
		{creditreform.SearchRequest{CompanyName: "korn", Postcode: "75001", Country: "DE"}, 0, false},
		{creditreform.SearchRequest{CompanyName: "Filiale", Country: "DE"}, 20, true},
	} {
		if got := must(r.client.Search(t.Context(), test.request))(t); len(got.Hits) != test.hits || got.More != test.more {
			t.Errorf("%+v: %d hits, more: %t", test.request, len(got.Hits), got.More)
		}
	}
}
