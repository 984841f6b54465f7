package mediafinanz_test

import (
	"errors"
	"net/http"
	"net/http/httptrace"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors"
	mf "github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
)

func TestFaults(t *testing.T) {
	const unknown, notSent, denied, refused = connectors.Unknown, connectors.NotSent, connectors.Denied, connectors.Refused
	tests := []struct {
		faultCode, reason string
		class             connectors.Class
		code              string
		notFound, hidden  bool
	}{
		{"-100", "server error", unknown, "-100", false, false},
		{"-100", "something new", unknown, "-100", false, false},
		{"-100", "incomplete or invalid parameters", refused, "-100", false, false},
		{"0", "invalid parameter", refused, "0", false, false},
		{"0", "unknown operation", refused, "0", false, false},
		{"0", "something new", unknown, "0", false, false},
		{"-101", "call to unknown function", refused, "-101", false, false},
		{"-102", "too old", denied, "-102", false, false},
		{"-702", "internal error", unknown, "-702", false, false},
		{"-999", "Wartung", notSent, "-999", false, false},
		{"SOAP-ENV:-209", "closed", denied, "-209", false, false},
		{"SOAP-ENV:Server", "Authentication failed! Error-Code -205", denied, "-205", false, false},
		{"-210", "forbidden function call", refused, "-210", false, false},
		{"-211", "not yet", refused, "-211", false, false},
		{"-212", "not yet", denied, "-212", false, false},
		{"-300", "Konto gesperrt", refused, "-300", false, false},
		{"Client.-400", "gone", refused, "-400", true, false},
		{"SOAP-ENV:Client", "claim could not be identified", refused, "-400", true, false},
		{"-502", "invalid payout number", refused, "-502", true, false},
		{"-700", "gesperrt", refused, "-700", false, false},
		{"-803", "same address", refused, "-803", false, false},
		{"-4711", "a new code", unknown, "-4711", false, false},
		{"SOAP-ENV:Server", "cannot print invoice 2026-400", unknown, "", false, true},
		{"-300", "<b>Fatal error</b>", refused, "-300", false, true},
		{"-100", "Stack trace: #0", unknown, "-100", false, true},
		{"-207", "bad key " + licenceKey, denied, "-207", false, true},
	}
	for _, test := range tests {
		t.Run(test.faultCode+" "+test.reason, func(t *testing.T) {
			f := setup(t, encoded)
			f.vendor.Inject(simkit.Fault{Op: sim.OpCloseClaim, Answer: sim.Refusal(test.faultCode, test.reason)})
			failed := failure(t, f.CloseClaim(t.Context(), mf.ByFileNumber("1")), test.class, "mediafinanz closeClaim")
			equal(t, failed.Code, test.code)
			equal(t, errors.Is(&failed, connectors.ErrNotFound), test.notFound)
			if test.hidden {
				test.reason = ""
			}
			equal(t, failed.Message, test.reason)
		})
	}
}

func TestHTTPStatuses(t *testing.T) {
	for status, class := range map[int]connectors.Class{
		200: connectors.Unknown, 401: connectors.Denied, 404: connectors.NotSent, 429: connectors.NotSent, 502: connectors.Unknown,
	} {
		f := setup(t, encoded)
		f.vendor.Inject(simkit.Fault{Op: sim.OpGetPayoutList, Status: status})
		equal(t, failure(t, errorOf(f.GetPayoutList(t.Context())), class, "").Status, status)
	}
	f := setup(t, encoded)
	f.answer(t, http.StatusOK, `<s:Fault><faultcode>-601</faultcode><faultstring>no</faultstring></s:Fault>`)
	failure(t, errorOf(f.GetPayoutList(t.Context())), connectors.Refused, mf.CodeOptionNotAvailable)
	f.answer(t, http.StatusInternalServerError, `<n:response/>`)
	failure(t, errorOf(f.GetPayoutList(t.Context())), connectors.Unknown, "no fault")
}

func TestErrorList(t *testing.T) {
	eachWire(t, func(t *testing.T, f fixture) {
		debtor := plainDebtor()
		debtor.LastName, debtor.Address.City = "", ""
		failed := failure(t, errorOf(f.NewClaim(t.Context(), plainClaim("R-1"), debtor)), connectors.Refused, "2 of the vendor's checks")
		rejection, _ := errors.AsType[*mf.RejectionError](&failed)
		equal(t, rejection, &mf.RejectionError{Errors: []string{"Der Nachname fehlt.", "Anschrift: Der Ort fehlt."}})
		equal(t, failed.Message, "Der Nachname fehlt.; Anschrift: Der Ort fehlt.")

		f.vendor.RejectNextClaim("Jörg Weiß ist verzogen.")
		failed = failure(t, errorOf(f.NewClaim(t.Context(), plainClaim("R-1"), plainDebtor())), connectors.Refused, "")
		equal(t, failed.Message, "Jörg Weiß ist verzogen.")
		equal(t, strings.Contains(failed.Error(), "Weiß"), false)
		equal(t, len(f.vendor.Ledger()), 0)
		f.submit(t, "R-1")
	})
}

func TestLostAnswerIsSettledByInvoiceNumber(t *testing.T) {
	f := setup(t, encoded)
	byInvoice := mf.ByInvoiceNumber("R-1")
	equal(t, errors.Is(errorOf(f.GetClaimStatus(t.Context(), byInvoice)), connectors.ErrNotFound), true)

	f.vendor.Inject(simkit.Fault{Op: sim.OpNewClaim, DropAnswer: true})
	failure(t, errorOf(f.NewClaim(t.Context(), plainClaim("R-1"), plainDebtor())), connectors.Unknown, "")
	equal(t, f.vendor.Applied(sim.OpNewClaim, "R-1"), 1)
	equal(t, must(f.GetClaimStatus(t.Context(), byInvoice))(t).Code, mf.StatusNew)

	f.submit(t, "R-1")
	equal(t, len(f.vendor.ClaimsByInvoice("R-1")), 2)
	failure(t, errorOf(f.GetClaimStatus(t.Context(), byInvoice)), connectors.Refused, mf.CodeClaimNotIdentified)
}

// Go resends a request only on a connection that was used before.
func TestWritesNeverReuseAConnection(t *testing.T) {
	f := setup(t, encoded)
	id := mf.ByFileNumber(f.submit(t, "R-1"))
	var reused []bool
	ctx := httptrace.WithClientTrace(t.Context(), &httptrace.ClientTrace{
		GotConn: func(info httptrace.GotConnInfo) { reused = append(reused, info.Reused) },
	})
	must(f.NewClaim(ctx, plainClaim("R-2"), plainDebtor()))(t)
	succeed(t, f.BookDirectPayment(ctx, id, mf.DirectPayment{Date: day(time.March, 1), Amount: euros("1")}))
	succeed(t, f.SendMessage(ctx, id, "a"))
	succeed(t, f.UpdateAnnotation(ctx, id, "a"))
	failure(t, f.EnableLongTermObservation(ctx, id), connectors.Refused, mf.CodeOptionNotAvailable)
	succeed(t, f.CloseClaim(ctx, id))
	must(f.GetClaimStatusChanges(ctx))(t)
	must(f.GetClaimAccountingChanges(ctx))(t)
	succeed(t, f.CommitTransaction(ctx, must(f.GetNewMessages(ctx))(t).TransactionID))
	equal(t, reused, make([]bool, 10))

	must(f.GetClaimStatus(ctx, id))(t)
	equal(t, reused[10], true)
}

func TestRefusedBeforeSending(t *testing.T) {
	f := setup(t, encoded)
	for _, test := range []struct {
		problem string
		alter   func(*mf.Claim, *mf.Debtor)
	}{
		{"claim.type is missing", func(c *mf.Claim, _ *mf.Debtor) { c.Type = 0 }},
		{"claim.reason has more than 250", func(c *mf.Claim, _ *mf.Debtor) { c.Reason = strings.Repeat("ü", 251) }},
		{"claim.note has a character", func(c *mf.Claim, _ *mf.Debtor) { c.Note = "a\x0bb" }},
		{"claim.originalValue has more than two", func(c *mf.Claim, _ *mf.Debtor) { c.OriginalValue = euros("1.005") }},
		{"claim.originalValue has too many", func(c *mf.Claim, _ *mf.Debtor) { c.OriginalValue = decimal.New(1, 2e9) }},
		{"claim.overdueFees has too many", func(c *mf.Claim, _ *mf.Debtor) { c.OverdueFees = decimal.New(1, -2e9) }},
		{"claim.overdueFees is negative", func(c *mf.Claim, _ *mf.Debtor) { c.OverdueFees = euros("-1") }},
		{"claim.dateOfOrigin is missing", func(c *mf.Claim, _ *mf.Debtor) { c.DateOfOrigin = mf.Date{} }},
		{"debtor.dateOfBirth is no day", func(_ *mf.Claim, d *mf.Debtor) { d.DateOfBirth = day(time.February, 29) }},
		{"debtor.lastname has a character", func(_ *mf.Claim, d *mf.Debtor) { d.LastName = "Wei\xdf" }},
		{"debtor.deliveryAddress.city has a", func(_ *mf.Claim, d *mf.Debtor) { d.DeliveryAddress = &mf.Address{City: "\uffff"} }},
	} {
		claim, debtor := plainClaim("R-1"), plainDebtor()
		test.alter(&claim, &debtor)
		failure(t, errorOf(f.NewClaim(t.Context(), claim, debtor)), connectors.Refused, test.problem)
	}
	failure(t, f.CloseClaim(t.Context(), mf.ClaimIdentifier{}), connectors.Refused, "claimIdentifier needs either")
	failure(t, f.CloseClaim(t.Context(), mf.ClaimIdentifier{FileNumber: "1", InvoiceNumber: "2"}), connectors.Refused, "needs either")
	failure(t, f.SendMessage(t.Context(), mf.ByFileNumber("1"), " "), connectors.Refused, "message is empty")
	succeed(t, f.CommitTransaction(t.Context(), ""))
	equal(t, f.vendor.Count(""), 0)
}

func TestAuthentication(t *testing.T) {
	client := setup(t, encoded)
	partner := setupAccount(t, literal, sim.Config{ClientID: "ab", PartnerID: "9", PartnerKey: "c"})

	must(client.GetPayoutList(t.Context()))(t)
	auth, _ := client.sent(t, sim.OpGetPayoutList)
	equal(t, auth, []string{"clientId=4711", "licenceKey=" + licenceKey, "sandbox=true"})
	must(partner.GetPayoutList(t.Context()))(t)
	auth, _ = partner.sent(t, sim.OpGetPayoutList)
	equal(t, auth, []string{"partnerId=9", "clientId=ab", "licenceKey=" + licenceKey, "sandbox=true"})

	for code, wrong := range map[string]fixture{
		"-201": client.with(t, func(c *mf.Config) { c.ClientID = "1" }),
		"-207": client.with(t, func(c *mf.Config) { c.ClientKey = "x" }),
		"-213": client.with(t, func(c *mf.Config) { c.Mode = mf.Live }),
		"-203": partner.with(t, func(c *mf.Config) { c.PartnerKey = "x" }),
		"-204": partner.with(t, func(c *mf.Config) { c.PartnerID = "8" }),
	} {
		failure(t, errorOf(wrong.GetPayoutList(t.Context())), connectors.Denied, code)
	}
}

func TestModesAreSeparateDatabases(t *testing.T) {
	sandbox := setupAccount(t, encoded, sim.Config{ClientID: "1", ApplicationKey: "a", ClientKey: "b", Live: true})
	live := sandbox.with(t, func(c *mf.Config) { c.Mode = mf.Live })
	id := mf.ByFileNumber(live.submit(t, "R-1"))
	equal(t, len(live.vendor.ClaimsByInvoice("R-1")), 1)
	failure(t, errorOf(sandbox.GetClaimStatus(t.Context(), id)), connectors.Refused, mf.CodeClaimNotIdentified)
}

func TestConfigErrorsNameTheField(t *testing.T) {
	for _, test := range []struct {
		field string
		alter func(*mf.Config)
	}{
		{"URL", func(c *mf.Config) { c.URL = "" }},
		{"URL", func(c *mf.Config) { c.URL = "ftp://127.0.0.1/a.wsdl" }},
		{"Mode", func(c *mf.Config) { c.Mode = "" }},
		{"ClientID", func(c *mf.Config) { c.ClientID = "K1" }},
		{"ApplicationKey", func(c *mf.Config) { c.ApplicationKey = "" }},
		{"ClientKey", func(c *mf.Config) { c.ClientKey = "" }},
		{"ApplicationKey", func(c *mf.Config) { c.PartnerID, c.PartnerKey = "1", "k" }},
		{"PartnerID", func(c *mf.Config) { c.ApplicationKey, c.ClientKey, c.PartnerKey = "", "", "k" }},
		{"PartnerKey", func(c *mf.Config) { c.ApplicationKey, c.ClientKey, c.PartnerID = "", "", "1" }},
		{"Endpoint", func(c *mf.Config) { c.Endpoint = "/soap" }},
		{"Style", func(c *mf.Config) { c.Style = "rpc" }},
		{"Actions", func(c *mf.Config) { c.Actions = map[string]string{"newclaim": "a"} }},
		{"Actions", func(c *mf.Config) { c.Actions = map[string]string{"newClaim": "a\nb"} }},
		{"HTTP", func(c *mf.Config) { c.HTTP.Timeout = -1 }},
	} {
		config := mf.Config{URL: "encashment.wsdl", Mode: mf.Live, ClientID: "1", ApplicationKey: "a", ClientKey: "b"}
		test.alter(&config)
		if _, err := mf.New(config); err == nil || !strings.Contains(err.Error(), "Config."+test.field) {
			t.Errorf("got %v, want an error about %s", err, test.field)
		}
	}
}
