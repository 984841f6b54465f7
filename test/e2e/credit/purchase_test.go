//go:build unix

package credit_test

import (
	"encoding/hex"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
)

func (w world) download(link string) (status int, content string) {
	w.T.Helper()
	signed, err := url.Parse(link)
	if err != nil {
		w.T.Fatal(err)
	}
	request, err := http.NewRequestWithContext(w.T.Context(), http.MethodGet, w.URL+signed.RequestURI(), nil)
	if err != nil {
		w.T.Fatal(err)
	}
	request.Close = true
	answer, err := http.DefaultClient.Do(request)
	if err != nil {
		w.T.Fatal(err)
	}
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	if err != nil {
		w.T.Fatal(err)
	}
	return answer.StatusCode, string(body)
}

func TestAReportIsStoredWholeAndShownTyped(t *testing.T) {
	w := start(t)
	input := w.onFile(sim.Subject{
		Name: "Werft Nord GmbH", Street: "Kai", HouseNumber: "1", Postcode: "04999", City: "Musterbrück", LegalForm: "LEFO-DE-10",
		Index: 310, CreditLimit: 9_000_000_000, NegativeFacts: []string{"Pfändung auf DE02888888880004200017"},
	})
	number := input["identificationNumber"].(string)
	clerk := w.As(auth.Caller{Role: auth.Agent, Subject: "clerk-7"})
	id := clerk.Succeed("orderCreditReport", rig.With(input, vars{"legitimateInterest": "OVERDUE_CLAIM", "language": "EN"}), "creditReport { id }").Get("creditReport.id").String()

	rig.Equal(t, w.sent(sim.OpReport), []string{"identificationnumber=" + number + " legitimateinterest=LEIN-104 reportlanguage=en producttype=PRTY-2 customerreference=" + id})
	w.report(id, `status legitimateInterest solvencyIndex creditLimit { amount currency } subject { links { key } } content {
		identification { name address { street houseNumber } legalForm { key } } solvencyIndexOne solvencyIndexTwo defaultProbability
		creditOpinion { key } paymentMode { key } negativeFacts { trafficLight details } unreadableChapters }`).Is(`{
		"status": "DELIVERED", "legitimateInterest": "OVERDUE_CLAIM", "solvencyIndex": 310,
		"creditLimit": {"amount": "9000000000.00", "currency": "EUR"}, "subject": {"links": [{"key": "` + number + `"}]},
		"content": {"identification": {"name": "Werft Nord GmbH", "address": {"street": "Kai", "houseNumber": "1"}, "legalForm": {"key": "LEFO-DE-10"}},
			"solvencyIndexOne": 322, "solvencyIndexTwo": 310, "defaultProbability": "4.5", "creditOpinion": {"key": "CROP-31"}, "paymentMode": {"key": "PYMD-10042"},
			"negativeFacts": [{"trafficLight": "RED", "details": ["Pfändung auf DE02888888880004200017"]}], "unreadableChapters": []}}`)
	whole := w.report(id, `requestedBy content { xml } pdf { url }`)
	rig.Contains(t, whole.Get("requestedBy").String(), "clerk-7")
	rig.Contains(t, whole.Get("content.xml").String(), "legaldisclaimer")

	masked := w.Analyst().Do(reportQuery(`pdf { url } content { xml negativeFacts { details } }`), vars{"id": id})
	rig.Equal(t, masked.Codes(), []string{"FORBIDDEN", "FORBIDDEN"})
	masked.Get("data.creditReport.content.negativeFacts.0.details").Is(`["Pfändung auf DE****************0017"]`)

	status, pdf := w.download(whole.Get("pdf.url").String())
	rig.Equal(t, status, http.StatusOK)
	rig.Contains(t, pdf, "%PDF-", strings.ToUpper(hex.EncodeToString([]byte("Werft Nord GmbH"))), "%%EOF")
	w.Advance(time.Hour)
	status, pdf = w.download(whole.Get("pdf.url").String())
	rig.Equal(t, status >= http.StatusBadRequest && !strings.Contains(pdf, "%PDF-"), true)

	for product, want := range map[string]string{
		"PRTY-4": `{"solvencyIndexTwo": null, "trafficLight": "YELLOW", "riskClass": null}`,
		"PRTY-5": `{"solvencyIndexTwo": null, "trafficLight": null, "riskClass": "V"}`,
	} {
		id, _ := w.buy(rig.With(input, vars{"product": product}))
		w.report(id, `content { solvencyIndexTwo trafficLight riskClass }`).Get("content").Is(want)
	}
	w.buy(rig.With(input, vars{"product": "PRTY-7", "solvencyIndexThreshold": 280}))
	rig.Contains(t, w.last(sim.OpReport), "producttype=PRTY-7", "solvencyindexthreshold=280")
}

func TestTheSameProductIsBoughtOnceIn24HoursUnlessForced(t *testing.T) {
	w := start(t)
	compact := rig.With(order(company), vars{"product": "PRTY-3"})
	var clerks sync.WaitGroup
	ids := make([]string, 4)
	for i := range ids {
		clerks.Go(func() {
			ids[i] = w.Agent().Mutate("orderCreditReport", compact, "creditReport { id }").Get("creditReport.id").String()
		})
	}
	clerks.Wait()
	first := ids[0]
	rig.Equal(t, ids, []string{first, first, first, first})
	w.await(first, "status", "status", "DELIVERED")

	w.Advance(23 * time.Hour)
	again, _ := w.buy(compact)
	rig.Equal(t, again, first)
	rig.Equal(t, w.Creditreform.Count(sim.OpReport), 1)
	w.Advance(time.Hour)
	w.buy(compact)
	w.buy(rig.With(compact, vars{"force": true}))
	rig.Equal(t, w.Creditreform.Count(sim.OpReport), 3)

	// The stored report must not pass for one with monitoring.
	w.buy(order(company))
	rig.Equal(t, w.Agent().Refused("orderCreditReport", rig.With(order(company), vars{"monitoring": vars{"goal": "PLUS"}})), []string{"CONFLICT input.monitoring"})
}

func TestResearchEndsInAReportNoResultOrAStatusReply(t *testing.T) {
	w := start(t)
	private, _ := w.buy(order(household))
	rig.Equal(t, w.last(sim.OpOrder), "producttype=PRTY-2 ordertype=ORTY-1 legitimateinterest=LEIN-101 reportlanguage=de privateperson/surname=Müller"+
		" privateperson/firstname=Käthe street=Am Stadttor housenumber=6 housenumberaffix=a postcode=04998 city=Groß Beispielau country=DE customerreference="+private)

	w.Creditreform.SetOutcome("Nebel & Dunst KG", sim.OutcomeNoResult)
	unrated, _ := w.buy(rig.With(order(w.newCompany("Nebel & Dunst KG", "DE")), vars{
		"research": vars{"express": true, "note": "Bitte <Hof> prüfen", "legalForm": "LEFO-DE-8", "creditAmount": rig.Euros("1200.55")},
	}))
	rig.Equal(t, w.last(sim.OpOrder), "producttype=PRTY-2 ordertype=ORTY-2 legitimateinterest=LEIN-101 reportlanguage=de company/companyname=Nebel & Dunst KG"+
		" company/legalform=LEFO-DE-8 street=Werftstraße housenumber=12 housenumberaffix=b postcode=04999 city=Musterbrück country=DE"+
		" orderspecifyingtext=Bitte <Hof> prüfen customerreference="+unrated+" creditenquiryamount=1200.55 creditenquirycurrency=EUR")

	w.Creditreform.SetOutcome("Nulle Part SARL", sim.OutcomeStatusReply)
	turnedDown, _ := w.buy(rig.With(order(w.newCompany("Nulle Part SARL", "FR")), vars{"research": vars{"region": "Bretagne"}}))
	rig.Contains(t, w.last(sim.OpOrder), "region=Bretagne country=FR")
	rig.Equal(t, w.Creditreform.Count(sim.OpReport), 0)

	// A company on file for which the vendor demands an order.
	stale := w.onFile(sim.Subject{Name: "Altbestand AG", Postcode: "04999", OrderOnly: true, Index: 222})
	researched, _ := w.buy(stale)
	rig.Equal(t, w.Creditreform.Count(sim.OpReport), 1)
	rig.Contains(t, w.last(sim.OpOrder), "identificationnumber="+stale["identificationNumber"].(string))
	w.report(researched, "status content { notes }").Is(`{"status": "ORDERED", "content": null}`)

	w.Advance(poll)
	w.await(private, "status content { identification { name firstName } }", "status", "DELIVERED").Get("content.identification").Is(`{"name": "Müller", "firstName": "Käthe"}`)
	w.await(unrated, "status solvencyIndex history { nodes { kind } }", "status", "NO_RESULT").Is(`{"status": "NO_RESULT", "solvencyIndex": null, "history": {"nodes": [{"kind": "NO_RESULT"}]}}`)
	w.await(turnedDown, "status content { statusReason { key } }", "status", "FAILED").Get("content.statusReason.key").Is(`"STRYRS-2"`)
	w.await(researched, "solvencyIndex", "solvencyIndex", "222")
}

func TestBadPurchasesAreRefusedBeforeSending(t *testing.T) {
	w := start(t)
	goal := func(goal string) vars { return vars{"goal": goal} }
	address := vars{"street": "Kai", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück"}
	longName := w.Agent().Succeed("createPerson", vars{"kind": "NATURAL", "name": strings.Repeat("Lang", 8), "firstName": "Lea", "address": address}, "person { id }")
	abroad := w.onFile(sim.Subject{Name: "Loin SA", Country: "FR"})
	for _, test := range []struct {
		input, more vars
		want        string
	}{
		{order("per_nobody"), nil, "NOT_FOUND input.personId"},
		{order(company), vars{"product": "2"}, "INVALID input.product"},
		{order(company), vars{"product": "PRTY-7"}, "INVALID input.solvencyIndexThreshold"},
		{order(company), vars{"solvencyIndexThreshold": 300}, "INVALID input.solvencyIndexThreshold"},
		{order(company), vars{"identificationNumber": "9990000001"}, "INVALID input.identificationNumber"},
		{order(household), vars{"identificationNumber": w.seeded().IdentificationNumber}, "CONFLICT input.identificationNumber"},
		{order(household), vars{"product": "PRTY-1101", "monitoring": goal("MONITORING")}, "INVALID input.product"},
		{order(household), vars{"research": vars{"note": strings.Repeat("ä", 365)}}, "INVALID input.research.note"},
		{order(household), vars{"research": vars{"region": "Sachsen"}}, "INVALID input.research.region"},
		{order(household), vars{"research": vars{"creditAmount": rig.Euros("1.005")}}, "INVALID input.research.creditAmount.amount"},
		{order(longName.Get("person.id").String()), nil, "INVALID input.personId"},
		{order(company), vars{"product": "PRTY-1002"}, "REQUIRED input.monitoring.goal"},
		{order(company), vars{"product": "PRTY-3", "monitoring": goal("MONITORING")}, "INVALID input.monitoring.goal"},
		{order(company), vars{"product": "PRTY-11", "monitoring": goal("PLUS")}, "INVALID input.monitoring.goal"},
		{order(company), vars{"monitoring": goal("CANCEL_AT_EARLIEST")}, "INVALID input.monitoring.goal"},
		{order(company), vars{"monitoring": vars{"goal": "MONITORING", "until": w.Today().YearMonth().AddMonths(6)}}, "INVALID input.monitoring.until"},
		{abroad, vars{"monitoring": goal("PLUS")}, "INVALID input.monitoring.goal"},
	} {
		if got := w.Agent().Refused("orderCreditReport", rig.With(test.input, test.more)); len(got) != 1 || got[0] != test.want {
			t.Errorf("%v: got %v, want %s", test.more, got, test.want)
		}
	}
	rig.Equal(t, w.Creditreform.Count(sim.OpReport)+w.Creditreform.Count(sim.OpOrder), 0)

	refused := w.Agent().Mutate("orderCreditReport", w.onFile(sim.Subject{Name: "Ohne Auskunft eG", Unavailable: []string{"PRTY-2"}}), "creditReport { id }")
	failure := w.Agent().Await(refused, "FAILED").Get("errors.0")
	rig.Equal(t, failure.Get("code").String()+" "+failure.Get("vendorCode").String(), "VENDOR_REJECTED "+sim.KeyProductUnavailable)
	w.report(refused.Get("creditReport.id").String(), "status").Is(`{"status": "FAILED"}`)
}

func TestAPurchaseWhoseAnswerIsLostIsNeverBoughtAgain(t *testing.T) {
	w := start(t)
	lose := func(op string, input vars, status string) (rig.JSON, string) {
		payload := w.lose(simkit.Fault{Op: op, DropAnswer: true}, "orderCreditReport", input, "creditReport { id }")
		w.Agent().Await(payload, status)
		return payload, payload.Get("creditReport.id").String()
	}

	_, monitored := lose(sim.OpReport, order(company), "SUCCEEDED")
	w.report(monitored, "status monitoring { state }").Is(`{"status": "NOT_RECEIVED", "monitoring": {"state": "STANDARD"}}`)

	_, researched := lose(sim.OpOrder, order(household), "SUCCEEDED")
	w.Advance(poll)
	w.await(researched, "status", "status", "DELIVERED")

	// A product without monitoring is in none of the vendor's lists.
	review, traceless := lose(sim.OpReport, rig.With(order(company), vars{"product": "PRTY-3"}), "NEEDS_REVIEW")
	applied := vars{"operationId": review.Get("operation.id"), "resolution": "APPLIED"}
	rig.Equal(t, w.Admin().Refused("settleOperation", rig.With(applied, vars{"vendorKey": w.seeded().ReferenceNumber})), []string{"CONFLICT input.vendorKey"})
	reference := w.Creditreform.ProductOrders()[3].ReferenceNumber
	w.Admin().Mutate("settleOperation", rig.With(applied, vars{"vendorKey": reference}), "").Get("userErrors").Is(`[]`)
	w.Advance(time.Minute)
	w.await(traceless, "status referenceNumber", "status", "NOT_RECEIVED").Get("referenceNumber").Is(`"` + reference + `"`)

	rig.Equal(t, w.Creditreform.Count(sim.OpReport), 2)
	rig.Equal(t, w.Creditreform.Count(sim.OpOrder), 1)
}

func TestResearchThatTookDaysIsNotBoughtAgainOnTheDayItArrives(t *testing.T) {
	w := start(t)
	first, _ := w.buy(order(household))
	w.Advance(3 * day)
	w.await(first, "status", "status", "DELIVERED")

	again, _ := w.buy(order(household))
	rig.Equal(t, again, first)
	rig.Equal(t, w.Creditreform.Count(sim.OpOrder), 1)
	w.Advance(day)
	w.buy(order(household))
	rig.Equal(t, w.Creditreform.Count(sim.OpOrder), 2)
}

// researchInReview orders research whose answer is lost, with the mailbox out of reach.
func (w world) researchInReview() (review rig.JSON, id string) {
	w.T.Helper()
	w.Creditreform.Inject(simkit.Fault{Op: sim.OpMailboxDirectory, Times: simkit.Always, Answer: sim.Refusal(sim.KeyNotPossible, "")})
	review = w.lose(simkit.Fault{Op: sim.OpOrder, DropAnswer: true}, "orderCreditReport", order(household), "creditReport { id }")
	w.Agent().Await(review, "NEEDS_REVIEW")
	return review, review.Get("creditReport.id").String()
}

func TestAReviewDoesNotUndoWhatTheVendorListsAsSold(t *testing.T) {
	w := start(t)
	review, id := w.researchInReview()
	w.Advance(sweep)
	w.await(id, "referenceNumber", "referenceNumber", w.Creditreform.ProductOrders()[1].ReferenceNumber)

	w.Admin().Await(w.Admin().Mutate("settleOperation", vars{"operationId": review.Get("operation.id"), "resolution": "NOT_APPLIED"}, ""), "FAILED")
	w.report(id, "status").Is(`{"status": "NOT_RECEIVED"}`)
	again, _ := w.buy(order(household))
	rig.Equal(t, again, id)
	rig.Equal(t, w.Creditreform.Count(sim.OpOrder), 1)
}

func TestAReviewDoesNotBuyWhatTheMailboxHasBroughtSince(t *testing.T) {
	w := start(t)
	review, id := w.researchInReview()
	w.Creditreform.ClearFaults()
	w.Advance(poll)
	delivered := w.await(id, "status referenceNumber", "status", "DELIVERED")

	w.Admin().Await(w.Admin().Mutate("settleOperation", vars{"operationId": review.Get("operation.id"), "resolution": "SEND_AGAIN", "attemptCount": 1}, ""), "SUCCEEDED")
	rig.Equal(t, w.Creditreform.Count(sim.OpOrder), 1)
	w.report(id, "status referenceNumber").Is(delivered.String())
}
