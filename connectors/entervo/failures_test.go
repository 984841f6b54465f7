package entervo_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/connectors/entervo/sim"
)

func errorXML(codes ...string) string {
	var entries strings.Builder
	for _, code := range codes {
		fmt.Fprintf(&entries, "<error><errCode>%s</errCode><message>Nein </message><causeMessage>secret</causeMessage></error>", code)
	}
	return "<errorResponse>" + entries.String() + "</errorResponse>"
}

func TestFailureClasses(t *testing.T) {
	for name, c := range map[string]struct {
		status int
		body   string
		class  connectors.Class
		code   string
		cause  error
	}{
		"validation as 500":     {500, errorXML("40011"), connectors.Refused, "40011", nil},
		"no consumer":           {404, errorXML("30010"), connectors.Refused, "30010", connectors.ErrNotFound},
		"card number required":  {500, errorXML("30010"), connectors.Refused, "30010", nil},
		"card taken":            {500, errorXML("30003"), connectors.Refused, "30003", entervo.ErrCardInUse},
		"id taken":              {500, errorXML("10002"), connectors.Refused, "10002", connectors.ErrDuplicate},
		"the manual's document": {500, `<ErrorResponse><Error><Code>10020</Code></Error></ErrorResponse>`, connectors.Refused, "10020", nil},
		"internal error":        {500, errorXML("10011"), connectors.Unknown, "10011", nil},
		"back end lost":         {500, errorXML("10006"), connectors.Unknown, "10006", nil},
		"booking broke":         {500, errorXML("40012"), connectors.Unknown, "40012", nil},
		"not created":           {500, errorXML("10001"), connectors.Unknown, "10001", nil},
		"new code":              {500, errorXML("55555"), connectors.Unknown, "55555", nil},
		"one doubtful entry":    {500, errorXML("20004", "10011"), connectors.Unknown, "10011", nil},
		"error under 200":       {200, errorXML("40011"), connectors.Unknown, "40011", nil},
		"text as code":          {500, errorXML("Erika"), connectors.Unknown, "", nil},
		"Java page":             {500, "<html>java.lang.NullPointerException</html>", connectors.Unknown, "", nil},
		"wrong instance":        {500, errorXML("10026"), connectors.Denied, "10026", nil},
		"401 with a code":       {401, errorXML("10048"), connectors.Denied, "10048", nil},
		"bare 403":              {403, "", connectors.Denied, "", nil},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := answering(t, c.status, c.body).BookContractSales(t.Context(), 7, []entervo.Sale{newSale()})
			failure := failed(t, err, c.class, c.code)
			if !errors.Is(failure.Err, c.cause) || strings.Contains(failure.Message, "secret") {
				t.Errorf("got cause %v and message %q, want cause %v", failure.Err, failure.Message, c.cause)
			}
		})
	}
}

func TestSeveralRowsMayBePartlyApplied(t *testing.T) {
	two := []entervo.Sale{newSale(), newSale()}
	failed(t, errorOf(answering(t, 500, errorXML("40011")).BookContractSales(t.Context(), 7, two)), connectors.Unknown, "40011")
	missing := answering(t, 404, errorXML("20004"))
	failed(t, errorOf(missing.BookContractSales(t.Context(), 7, two)), connectors.Refused, "20004")
	marked := entervo.Sale{ContractID: 7, ExportMark: new(1)}
	failed(t, errorOf(missing.UpdateContractSales(t.Context(), []entervo.Sale{marked, marked})), connectors.Unknown, "20004")
}

func TestStackTracesAreNotPassedOn(t *testing.T) {
	client := answering(t, 500, `<errorResponse><error><errCode>10011</errCode><shortMsg>Kaputt</shortMsg>`+
		`<message>java.sql.SQLException at Dao.java:12</message></error></errorResponse>`)
	equal(t, failed(t, errorOf(client.GetVersion(t.Context())), connectors.Unknown, "10011").Message, "Kaputt")
}

func TestMissingServiceRightsPauseNothing(t *testing.T) {
	w := newWorld(t, sim.Config{NoServiceRights: true})
	failed(t, w.DeleteContract(t.Context(), 7), connectors.Refused, "")
	failed(t, w.DeleteConsumer(t.Context(), erika), connectors.Refused, "")
	equal(t, must(w.GetConsumer(t.Context(), erika)).Key(), erika)
}

func TestWrongPasswordIsDenied(t *testing.T) {
	simulator := sim.New(sim.Config{Username: "gate", Password: "other"})
	failed(t, connect(t, http.StripPrefix("/entervo", simulator), nil).DeleteContract(t.Context(), 7), connectors.Denied, "")
}

func TestSettingsReachTheWire(t *testing.T) {
	requests := make(chan *http.Request, 1)
	client := connect(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { requests <- r }), func(config *entervo.Config) {
		config.Host, config.InstanceID, config.Location = "parking.example", 9000, time.FixedZone("", -3*60*60)
	})
	failed(t, errorOf(client.StartContractInvoiceRun(t.Context(), 7, entervo.ContractInvoiceRun{StartAt: noon})), connectors.Unknown, "")
	r := <-requests
	equal(t, []string{r.Host, r.URL.RawQuery, r.Header.Get("Accept"), r.Header.Get("Content-Type")},
		[]string{"parking.example", "instanceId=9000&startDateTime=2026-03-10T08%3A00%3A00", "application/xml", "application/xml"})
	must(http.ParseTime(r.Header.Get("Date")))
}

func TestNewNamesTheBadSetting(t *testing.T) {
	for name, alter := range map[string]func(*entervo.Config){
		"Config.URL must be":  func(c *entervo.Config) { c.URL = "parking.example" },
		"Config.URL must not": func(c *entervo.Config) { c.URL = "https://me:s3cret@parking.example" },
		"Config.Username":     func(c *entervo.Config) { c.Username = "a:b" },
		"Config.Password":     func(c *entervo.Config) { c.Password = "" },
		"Config.Host":         func(c *entervo.Config) { c.Host = "a b" },
		"Config.InstanceID":   func(c *entervo.Config) { c.InstanceID = 999 },
		"Config.HTTP":         func(c *entervo.Config) { c.HTTP.Timeout = -1 },
	} {
		config := entervo.Config{URL: "https://parking.example", Username: "gate", Password: "s3cret"}
		alter(&config)
		if _, err := entervo.New(config); err == nil || !strings.Contains(err.Error(), name) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("got %v, want an error about %s", err, name)
		}
	}
}
