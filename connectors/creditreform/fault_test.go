package creditreform_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
)

func soapFault(detail string) string {
	return envelope(`<Fault><Code><Value>env:Receiver</Value></Code><Reason><Text>at Stack.java:1</Text></Reason><Detail>` + detail + `</Detail></Fault>`)
}

// serviceFault takes its causes as key and field in turn.
func serviceFault(technical, heading string, causes ...string) string {
	body := []string{"<technicalerror>" + technical + "</technicalerror><errorkey><key>" + heading + "</key></errorkey>"}
	for i := 0; i < len(causes); i += 2 {
		body = append(body, "<fault><errorkey><key>"+causes[i]+"</key><designation>Herr Groß</designation></errorkey><errorfield>"+causes[i+1]+"</errorfield></fault>")
	}
	return soapFault("<servicefault><body>" + strings.Join(body, "") + "</body></servicefault>")
}

func TestFailureClasses(t *testing.T) {
	for name, test := range map[string]struct {
		status int
		body   string
		class  connectors.Class
		code   string
	}{
		"fault under 200":       {200, serviceFault("false", "ER-1", "ER-66", ""), connectors.Refused, "ER-66"},
		"fault under 500":       {500, serviceFault("false", "ER-1", "ER-22", "city", "ER-5", ""), connectors.Refused, "ER-22"},
		"heading alone":         {500, serviceFault("false", "ER-7"), connectors.Refused, "ER-7"},
		"technical":             {500, serviceFault("true", "ER-1", "ER-8", "useraccount"), connectors.Unknown, "ER-8"},
		"technical or not":      {500, serviceFault("", "ER-8"), connectors.Unknown, "ER-8"},
		"listed key":            {500, serviceFault("false", "ER-1", "ER-5", "", "ER-77", ""), connectors.Denied, "ER-77"},
		"listed heading":        {500, serviceFault("true", "ER-77", "ER-5", ""), connectors.Denied, "ER-77"},
		"account blamed":        {500, serviceFault("false", "ER-1", "ER-5", "city", "ER-6", "header/userAccount"), connectors.Denied, "ER-6"},
		"password blamed":       {500, serviceFault("false", "ER-1", "ER-6", "generalpassword"), connectors.Denied, "ER-6"},
		"new password blamed":   {500, serviceFault("false", "ER-1", "ER-6", "changepasswordRequest/body/newpassword"), connectors.Refused, "ER-6"},
		"validation":            {500, soapFault("<validationfault>Herr Groß</validationfault>"), connectors.Refused, "validationfault"},
		"bare fault":            {500, soapFault(""), connectors.Unknown, ""},
		"proxy's page":          {502, "<html>Herr Groß</html>", connectors.Unknown, ""},
		"page under 200":        {200, "<html>Herr Groß</html>", connectors.Unknown, ""},
		"unauthorised":          {401, "", connectors.Denied, ""},
		"too many":              {429, "", connectors.NotSent, ""},
		"another operation":     {200, envelope(response("order", "<body><referencenumber>1</referencenumber></body>")), connectors.Unknown, ""},
		"no reference number":   {200, envelope(response("report", "<body/>")), connectors.Unknown, ""},
		"malformed frame value": {200, envelope(response("report", "<body><referencenumber>1</referencenumber><creationtime>Herr Groß</creationtime></body>")), connectors.Unknown, ""},
	} {
		t.Run(name, func(t *testing.T) {
			r := setup(t, func(c *creditreform.Config) { c.DeniedKeys = []string{"ER-77"} })
			r.answer(test.status, "application/soap+xml", test.body)
			failed := failure(t, r.tryReport(), test.class, test.code)
			if strings.Contains(failed.Error(), "Groß") || strings.Contains(failed.Error()+failed.Message, "Stack") {
				t.Errorf("%q with message %q gives too much away", failed, failed.Message)
			}
		})
	}
}

func TestFaultNamesEveryField(t *testing.T) {
	r := setup(t)
	order := personOrder()
	order.Surname, order.City = strings.Repeat("ö", creditreform.MaxSurname), strings.Repeat("ö", creditreform.MaxCity)
	must(r.client.Order(t.Context(), order))(t)

	order.Surname, order.City = order.Surname+"x", order.City+"x"
	_, err := r.client.Order(t.Context(), order)
	fails(t, err, connectors.Refused, creditreform.CodeTooLong)
	fault, _ := errors.AsType[*creditreform.Fault](err)
	equal(t, fault, &creditreform.Fault{Causes: []creditreform.Cause{{Key: "ER-22", Field: "surname"}, {Key: "ER-22", Field: "city"}}})
	equal(t, len(r.sim.ProductOrders()), 1)
}

func TestMessageHoldsNoPassword(t *testing.T) {
	r := setup(t)
	r.answer(http.StatusInternalServerError, "text/xml", soapFault("<validationfault>'individual2', 'individual', 'general&lt;&amp;>'</validationfault>"))
	failed := failure(t, r.client.ChangePassword(t.Context(), "individual2"), connectors.Refused, creditreform.CodeInvalidRequest)
	equal(t, failed.Message, "'***', '***', '***'")
}

func TestWrongCredentialsAreTriedOnce(t *testing.T) {
	for _, alter := range []func(*creditreform.Config){
		func(c *creditreform.Config) { c.UserAccount = "000000000000" },
		func(c *creditreform.Config) { c.GeneralPassword = "wrong" },
		func(c *creditreform.Config) { c.IndividualPassword = "wrong" },
	} {
		r := setup(t, alter)
		fails(t, r.tryReport(), connectors.Denied, sim.KeyWrongCredentials)
		if err := r.tryReport(); !errors.Is(err, connectors.ErrPaused) || r.sim.Count("") != 1 || len(r.sim.Ledger()) != 0 {
			t.Errorf("got %v after %d calls", err, r.sim.Count(""))
		}
	}
}

func TestInjectedRefusal(t *testing.T) {
	r := setup(t)
	r.sim.Inject(simkit.Fault{Answer: sim.Refusal(sim.KeyOrderRequired, "")})
	fails(t, r.tryReport(), connectors.Refused, creditreform.CodeOrderRequired)
}

func TestLostAnswerIsUnknownAndNotRepeated(t *testing.T) {
	r := setup(t)
	must(r.client.Logon(t.Context()))(t)
	r.sim.Inject(simkit.Fault{DropAnswer: true})
	fails(t, r.tryReport(), connectors.Unknown, "")
	equal(t, r.sim.Applied(sim.OpReport, bakery+"/PRTY-2/"), 1)
}

func TestBadRequestsAreNotSent(t *testing.T) {
	r := setup(t)
	order := func(alter func(*creditreform.OrderRequest)) error {
		request := personOrder()
		alter(&request)
		_, err := r.client.Order(t.Context(), request)
		return err
	}
	amount := func(value decimal.Decimal) error {
		return order(func(o *creditreform.OrderRequest) { o.CreditAmount = &value })
	}
	status := func(query creditreform.MonitoringQuery) error {
		_, err := r.client.MonitoringStatus(t.Context(), query)
		return err
	}
	for want, err := range map[string]error{
		"orderspecifyingtext has a character":            order(func(o *creditreform.OrderRequest) { o.Note = "a\x0bb" }),
		"city has a character":                           order(func(o *creditreform.OrderRequest) { o.City = "K\xf6ln" }),
		"legitimateinterest is required":                 order(func(o *creditreform.OrderRequest) { o.LegitimateInterest = "" }),
		"company or privateperson":                       order(func(o *creditreform.OrderRequest) { o.CompanyName = "Both" }),
		"endofextendedmonitoring is not a month":         order(func(o *creditreform.OrderRequest) { o.Monitoring = until(2020, 13, false) }),
		"creditenquiryamount has more than two decimals": amount(decimal.New(1005, -3)),
		"creditenquiryamount is out of range":            amount(decimal.New(1, 2_000_000_000)),
		"referencenumber cannot be combined":             status(creditreform.MonitoringQuery{ReferenceNumber: "1", PlusActive: true}),
		"dateend is not a day":                           status(creditreform.MonitoringQuery{Ordered: creditreform.Period{End: "2015-02-30"}}),
		"numberofentries must not be negative":           status(creditreform.MonitoringQuery{PageSize: -1}),
		"newpassword is required":                        r.client.ChangePassword(t.Context(), ""),
	} {
		if !strings.Contains(failure(t, err, connectors.Refused, "").Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	equal(t, r.sim.Count(""), 0)
}
