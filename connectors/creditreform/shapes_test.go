package creditreform_test

import (
	"errors"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
)

// The answers in testdata have the shapes of real ones, with invented values. Unlike the
// simulator's, they have empty chapters, bare years, stray blanks and names that nest in themselves.

func answering(t *testing.T, name string) rig {
	t.Helper()
	r := setup(t)
	r.answer(http.StatusOK, "application/soap+xml", string(must(os.ReadFile("testdata/"+name+".xml"))(t)))
	return r
}

// same compares texts, given as got and want in turn.
func (r rig) same(pairs ...string) {
	r.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		equal(r, pair[0], pair[1])
	}
}

// whole checks what holds for every report.
func (r rig) whole(report *creditreform.Report, kind creditreform.Kind) *creditreform.Report {
	r.Helper()
	equal(r, report.Kind(), kind)
	equal(r, report.Unreadable, nil)
	parsesAgain(r, report)
	return report
}

var plusDates = dates("2024-04-02", "2025-05-31", "2024-04-03", "2025-05-31")

func TestShapeOfAReportsRating(t *testing.T) {
	r := answering(t, "report-index")
	got := r.whole(r.buy(bakery, "PRTY-2", nil), creditreform.KindReport)
	equal(t, []int{*got.Solvency.IndexOne, *got.Solvency.IndexTwo}, []int{231, 184})
	equal(t, got.Solvency.DefaultProbability.Percent, exact("0.17"))
	equal(t, got.Solvency.DefaultProbability.Scale[1], creditreform.ScalePoint{Index: 150, Percent: exact("0.08")})
	equal(t, got.CreditOpinion.Limit.Value, exact("8000000000"))
	equal(t, got.CreatedAt, time.Date(2024, 5, 6, 7, 29, 59, 985e6, time.UTC))
	equal(t, got.Monitoring, dates("2025-05-05"))
	r.same(got.CreditOpinion.Limit.Currency.Key, "EUR", got.CreditOpinion.Opinion.Key, "CROP-21", got.PaymentMode.Key, "PYMD-29",
		got.NegativeFacts[0].Light.Key, creditreform.LightGreen, got.NegativeFacts[0].Details.Text(), "",
		got.BankClass.Class, "I", got.BankClass.ProbabilityRange, "0 % - 0,3 %")
}

func TestShapeOfAReportsCompany(t *testing.T) {
	r := answering(t, "report-index")
	got := r.buy(bakery, "PRTY-2", nil)
	equal(t, []*creditreform.Phone{got.Company.Phone, got.Company.Fax}, []*creditreform.Phone{nil, {CountryCode: "+49", DiallingCode: "123", Number: "457"}})
	r.same(got.Company.Postcode, "12345", got.Company.HouseNumberAffix, "b", got.LegalForm.Key, "LEFO-DE-11", string(got.Foundation.Founded), "1911",
		got.Register.CourtCity, "Beispielau", got.Register.Type.Key, "RETY-DE-2", got.Industries[0].Entries[1].Code, "47240",
		got.Development.Orders.Grade, "40", string(got.Staff[1].Period.End), "2022", got.Group.CompanyName, "Korn Holding SE")

	owners, holding := got.Capital.Capacities[0], got.Holdings[0].Active[0]
	equal(t, len(owners.Active), 1)
	r.same(owners.Active[0].CompanyName, "Korn Holding SE", got.Management[0].Active[0].Surname, "Korn",
		holding.Light.Key, creditreform.LightRed, holding.Warnings[0], "Erfundene Warnung.")
	sheet := got.BalanceSheets[0]
	equal(t, []*creditreform.Decimal{
		owners.Total.Value, owners.Active[0].Share.Value, holding.Share.Percent, got.Staff[0].TotalStaff, got.Turnover[0].Turnover[0].Amount.Value,
		sheet.Total, sheet.Assets[0].Amount, sheet.Liabilities[1].Amount, got.IncomeStatements[0].Results[0].Amount,
	}, []*creditreform.Decimal{
		exact("500000"), exact("400000"), exact("12.5"), exact("31"), exact("4100000"),
		exact("900000.25"), exact("900000.25"), exact("400000.25"), exact("-52000"),
	})
}

func TestShapeOfATrafficLight(t *testing.T) {
	r := answering(t, "report-light")
	got := r.whole(r.buy(bakery, "PRTY-4", nil), creditreform.KindReport)
	r.same(got.TrafficLight.Colour.Key, creditreform.LightGreen, got.TrafficLight.IndexRange, "100-249", got.TrafficLight.ProbabilityRange, "0,0 % - 0,9 %")
	equal(t, got.TrafficLight.AveragePercent, exact("1.31"))
	equal(t, []bool{got.Solvency == nil, got.Tax == nil}, []bool{true, true})
}

func TestShapeOfASearch(t *testing.T) {
	r := answering(t, "search")
	hits := must(r.client.Search(t.Context(), creditreform.SearchRequest{CompanyName: "Korn", Postcode: "12345", City: "Musterstadt", Country: "DE"}))(t).Hits
	r.same(hits[0].TradeName, "Kornladen", hits[0].HouseNumber, "7", hits[0].LegalForm.Key, "LEFO-DE-11", hits[0].OperationalStatus.Key, "ONST-1",
		hits[1].IdentificationNumber, "1011AB555", hits[1].Street, "RUE DU FOUR 2", hits[1].Country.Key, "FR")
	equal(t, []*bool{hits[0].ReportAvailable, hits[0].AdditionalInformation, hits[1].ReportAvailable}, []*bool{new(true), new(false), nil})

	var elements []string
	for _, found := range regexp.MustCompile(`<(?:\w+:)?(\w+)`).FindAllStringSubmatch(r.sim.Calls("")[0].Body, -1) {
		if found[1] != "transactionreference" {
			elements = append(elements, found[1])
		}
	}
	equal(t, elements, []string{
		"Envelope", "Header", "Body", "searchRequest", "header", "communicationlanguage", "transmissiontimestamp", "keylistversion",
		"clientapplicationname", "clientapplicationversion", "useraccount", "generalpassword", "individualpassword",
		"body", "searchtype", "companyname", "postcode", "city", "country",
	})
}

func TestShapeOfALogon(t *testing.T) {
	got := must(answering(t, "logon").client.Logon(t.Context()))(t)
	report, _ := got.Service("report")
	order, _ := got.Service("order")
	equal(t, []int{got.CurrentKeyListVersion, report.Elements[0].MaxLength}, []int{23, creditreform.MaxIdentificationNumber})
	equal(t, []bool{got.UnreadMail, got.SearchShowsAvailability}, []bool{true, true})
	equal(t, report.Keys("producttype")[0].Parameters[1].Values, []string{"false", "true"})
	equal(t, order.Countries[0].Elements[0], creditreform.ElementConstraint{Name: "city", Use: creditreform.UseRequired, MaxLength: creditreform.MaxCity})
}

func TestShapeOfTheDirectory(t *testing.T) {
	r := answering(t, "directory")
	page := must(r.client.MailboxDirectory(t.Context(), creditreform.MailboxQuery{}))(t)
	survivesJSON(t, page)
	update, reply := page.Items[0], page.Items[1]
	r.same(update.EntryNumber, "A40", update.CustomerReference, "Zeichen", update.Status.Key, creditreform.StatusAvailable,
		update.OrderType.Key, creditreform.OrderExpress, update.ActualCompany.Street, "Mühlweg", update.LegalForm.Key, "LEFO-DE-11",
		reply.DeliveryType.Key, creditreform.DeliveryStatusReply, reply.IdentificationNumber, "", reply.OrderedCompany.City, "Beispielau")
	equal(t, update.Monitoring, plusDates)
}

func TestShapesOfMailboxEntries(t *testing.T) {
	r := answering(t, "entry-update")
	update := r.whole(r.fetch("A40"), creditreform.KindUpdate)
	equal(t, update.Solvency.Index(), new(360))
	equal(t, update.Monitoring, plusDates)
	equal(t, []bool{update.CreditOpinion.Limit == nil, update.Development == nil}, []bool{true, true})
	r.same(update.CreditOpinion.LimitStatement.Key, "CROP-42", update.Provider, "Creditreform Musterstadt")

	r = answering(t, "entry-no-result")
	unrated := r.whole(r.fetch("A40"), creditreform.KindNoResult)
	equal(t, unrated.Solvency, nil)
	equal(t, slices.Concat(unrated.NoResultNote.Note, unrated.NoResultNote.Recommendation), []string{"Eins.", "Zwei.", "Drei."})

	r = answering(t, "entry-status-reply")
	reply := r.whole(r.fetch("A40"), creditreform.KindStatusReply)
	r.same(reply.StatusReply.Reason.Key, "STRYRS-3", reply.Product.Key, "", reply.Request.Product.Key, "PRTY-2",
		reply.Request.LegitimateInterest.Key, creditreform.InterestCreditDecision, reply.CustomerReference, "Zeichen")
}

func TestShapeOfAFault(t *testing.T) {
	failed := failure(t, answering(t, "fault").tryReport(), connectors.Refused, creditreform.CodeTooLong)
	fault, _ := errors.AsType[*creditreform.Fault](failed)
	equal(t, fault.Causes, []creditreform.Cause{{Key: creditreform.CodeTooLong, Field: "street"}})
	equal(t, strings.Contains(failed.Message, "zu lang"), true)
}
