package sim

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

const (
	mediaType = "application/soap+xml"
	orderBody = `<producttype>PRTY-2</producttype><ordertype>ORTY-1</ordertype><legitimateinterest>LEIN-100</legitimateinterest>` +
		`<reportlanguage>de</reportlanguage><company><companyname>Korn</companyname></company>` +
		`<postcode>12345</postcode><city>Musterstadt</city><country>DE</country>`
)

func newSimulator(t testing.TB) *Simulator {
	s := New(Config{UserAccount: "999000111001", GeneralPassword: "general", IndividualPassword: "individual"})
	t.Cleanup(s.Stop)
	return s
}

func message(op, body string) string {
	return fmt.Sprintf(`<e:Envelope xmlns:e="%s"><e:Body><%sRequest xmlns="%s"><header><communicationlanguage>de</communicationlanguage>`+
		`<transmissiontimestamp>2015-04-11T12:00:00</transmissiontimestamp><keylistversion>21</keylistversion>`+
		`<clientapplicationname>Test</clientapplicationname><clientapplicationversion>0</clientapplicationversion>`+
		`<useraccount>999000111001</useraccount><generalpassword>general</generalpassword><individualpassword>individual</individualpassword>`+
		`</header><body>%s</body></%[2]sRequest></e:Body></e:Envelope>`, soapNamespace, op, namespace, body)
}

func call(s *Simulator, method, path, contentType, body string) *httptest.ResponseRecorder {
	request := httptest.NewRequest(method, path, strings.NewReader(body))
	request.Header.Set("Content-Type", contentType)
	answer := httptest.NewRecorder()
	s.ServeHTTP(answer, request)
	return answer
}

func post(s *Simulator, body string) *httptest.ResponseRecorder {
	return call(s, http.MethodPost, Path, mediaType, body)
}

func TestTransportIsStrict(t *testing.T) {
	order := message(OpOrder, orderBody)
	s := newSimulator(t)
	for want, answer := range map[int]*httptest.ResponseRecorder{
		http.StatusOK:                   call(s, http.MethodPost, "/prefix"+Path, "application/xop+xml", order),
		http.StatusNotFound:             call(s, http.MethodPost, "/", mediaType, order),
		http.StatusMethodNotAllowed:     call(s, http.MethodGet, Path, mediaType, order),
		http.StatusUnsupportedMediaType: call(s, http.MethodPost, Path, "text/xml", order),
	} {
		if answer.Code != want {
			t.Errorf("got %d, want %d", answer.Code, want)
		}
	}
	if orders := s.ProductOrders(); len(orders) != 1 {
		t.Errorf("got %v", orders)
	}
}

func TestMessagesAreStrict(t *testing.T) {
	altered := func(old, replacement string) string {
		return strings.ReplaceAll(message(OpOrder, orderBody), old, replacement)
	}
	const invalid = "validationfault"
	for name, test := range map[string]struct{ request, want string }{
		"not XML":                {"<", invalid},
		"SOAP 1.1":               {altered(soapNamespace, "http://schemas.xmlsoap.org/soap/envelope/"), invalid},
		"another version":        {altered(version, "0520-0018"), invalid},
		"unknown operation":      {message("keylist", ""), invalid},
		"unqualified element":    {altered("<city>", `<city xmlns="">`), invalid},
		"unknown element":        {altered("</country>", "</country><extra>1</extra>"), invalid},
		"repeated element":       {altered("</country>", "</country><country>DE</country>"), invalid},
		"out of order":           {altered("</country>", "</country><street>Weg</street>"), invalid},
		"missing element":        {altered("<ordertype>ORTY-1</ordertype>", ""), invalid},
		"empty element":          {altered("Musterstadt", ""), invalid},
		"no subject":             {altered("<company><companyname>Korn</companyname></company>", ""), invalid},
		"a day for a month":      {altered("</country>", "</country><extendedmonitoring><endofextendedmonitoring>2021-06-30</endofextendedmonitoring><extendedmonitoringplus>false</extendedmonitoringplus></extendedmonitoring>"), invalid},
		"logon with a body":      {message(OpLogon, ""), invalid},
		"status without flags":   {message(OpMonitoringStatus, "<producttype>PRTY-2</producttype>"), invalid},
		"reference and a filter": {message(OpMonitoringStatus, "<referencenumber>1</referencenumber><producttype>PRTY-2</producttype>"), invalid},
		"change to nothing":      {message(OpChangeExtendedMonitoring, "<referencenumber>1</referencenumber>"), invalid},
		"wrong password":         {altered(">general<", ">other<"), KeyWrongCredentials},
		"long postcode":          {altered("12345", "123456"), KeyTooLong},
		"letters in a postcode":  {altered("12345", "D-123"), KeyBadValue},
		"consumer's interest":    {altered("LEIN-100", "LEIN-108"), KeyBadValue},
		"product not by order":   {altered("PRTY-2", "PRTY-1002"), KeyBadValue},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSimulator(t)
			answer := post(s, test.request)
			if answer.Code != http.StatusInternalServerError || !strings.Contains(answer.Body.String(), test.want) || len(s.Ledger()) != 0 {
				t.Errorf("got %d %s with ledger %v", answer.Code, answer.Body, s.Ledger())
			}
		})
	}
}

func TestOrderFinishesByItselfAndComesAsMTOM(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSimulator(t)
		post(s, message(OpOrder, orderBody))
		time.Sleep(2 * time.Second) // The bubble's time, not the wall's.
		answer := post(s, message(OpMailboxEntry, "<mailboxentrynumber>A1</mailboxentrynumber>"))

		link := regexp.MustCompile(`href="cid:([^"]+)%40([^"]+)"`).FindStringSubmatch(answer.Body.String())
		if link == nil || !strings.Contains(answer.Body.String(), "Content-ID: <"+link[1]+"@"+link[2]+">") ||
			!strings.HasPrefix(answer.Header().Get("Content-Type"), "Multipart/Related; ") {
			t.Errorf("got %v %s", answer.Header(), answer.Body)
		}
	})
}

func TestTermsEndWithinTheirMonth(t *testing.T) {
	for _, test := range []struct {
		start  string
		months int
		want   string
	}{
		{"2015-04-11", 12, "2016-04-10"}, {"2016-05-01", 1, "2016-05-31"}, {"2015-01-31", 1, "2015-02-28"},
		{"2016-02-29", 12, "2017-02-28"}, {"2015-08-31", 6, "2016-02-29"},
	} {
		start, _ := time.Parse(time.DateOnly, test.start)
		if got := lastDay(start, test.months).Format(time.DateOnly); got != test.want {
			t.Errorf("%d months from %s end on %s", test.months, test.start, got)
		}
	}
}

func TestReplacedSubjectIsFoundByItsNewNameOnly(t *testing.T) {
	s := newSimulator(t)
	for _, name := range []string{"Alt Korn", "Neu Korn", "Alt Korn"} {
		s.Add(Subject{IdentificationNumber: "09999990000001", Name: name})
	}
	for name, want := range map[string]int{"Alt": 1, "Korn": 1, "Neu": 0} {
		answer := post(s, message(OpSearch, "<searchtype>SETY-1</searchtype><companyname>"+name+"</companyname><country>DE</country>"))
		if got := strings.Count(answer.Body.String(), "<ns2:hit>"); got != want {
			t.Errorf("%s has %d hits", name, got)
		}
	}
}

func FuzzRequest(f *testing.F) {
	f.Add(message(OpOrder, orderBody))
	f.Add(message(OpSearch, "<searchtype>SETY-1</searchtype><companyname> </companyname><country>DE</country>"))
	f.Add(message(OpOrder, strings.Replace(orderBody, "Korn", " ", 1)))
	f.Add(message(OpMonitoringStatus, "<referencenumber>1</referencenumber>"))
	f.Fuzz(func(t *testing.T, request string) {
		s := newSimulator(t)
		answer := post(s, request)
		s.Advance(time.Hour)
		if answer.Code != http.StatusOK && len(s.Ledger())+len(s.ProductOrders()) > 0 {
			t.Errorf("a fault changed something: %s", answer.Body)
		}
	})
}

func BenchmarkSearchAmong100000(b *testing.B) {
	s := newSimulator(b)
	for i := range 100_000 {
		s.Add(Subject{Name: fmt.Sprintf("Firma %d GmbH", i), Postcode: "12345"})
	}
	request := message(OpSearch, "<searchtype>SETY-1</searchtype><companyname>Firma 99999 GmbH</companyname><country>DE</country>")
	for b.Loop() {
		post(s, request)
	}
}
