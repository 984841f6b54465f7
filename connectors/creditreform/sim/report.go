package sim

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/stadttor/stadttor/connectors/simkit"
)

const disclaimer = "Erfundene Angaben aus einem Simulator."

// delivery says what to compose. The zero value is the answer to report.
type delivery struct {
	kind     string
	noResult bool
	note     string
	// at defaults to now.
	at time.Time
}

// compose writes the children of a report, and its PDF if it has one.
func (s *Simulator) compose(order *productOrder, d delivery) (markup, *attachment) {
	now := cmp.Or(d.at, s.Now())
	frame := join(
		text("referencenumber", order.reference), text("customerreference", order.customerReference),
		text("identificationnumber", order.number), dateTime("creationtime", now),
		when(d.kind != deliveryStatusReply, key("producttype", order.product.key)),
		text("reportlanguage", order.language), key("deliverytype", d.kind), text("useraccount", s.config.UserAccount),
		order.monitoring.dates(dayOf(now)), flag("negativereport", d.noResult), text("provider", "Creditreform Musterstadt"))

	subject := s.subjects.byNumber[order.number]
	echo := when(d.kind != "", order.requestData())
	note := tag("text", text("paragraph", d.note))
	printed := []string{order.product.name, "Referenznummer " + order.reference, order.requested.Name}
	var chapters markup
	switch {
	case d.kind == "" && order.product.monitoring == required:
		return frame, nil
	case d.kind == deliverySignal:
		return join(frame, tag("reportdata", subject.identification(), tag("supplement", note))), nil
	case d.kind == deliveryStatusReply:
		chapters = join(tag("statusreply", key("reason", "STRYRS-2"), tag("text", text("paragraph", "Es entstehen keine Kosten."))), echo)
		printed = append(printed, "Statusantwort")
	case d.noResult:
		chapters = join(subject.identification(), tag("negativereport",
			text("solvencyindexmeaning", "Keine Bewertung."),
			tag("note", text("paragraph", "Die Recherche blieb ohne Ergebnis.")),
			tag("recommendation", text("paragraph", "Bitte die Angaben prüfen."))), echo)
		printed = append(printed, "Recherche ohne Ergebnis")
	default:
		chapters = join(subject.identification(),
			when(d.kind == deliverySupplement, tag("supplement", note)), when(d.kind == deliveryUpdate, tag("updatenote", note)),
			echo, subject.assessment(order.product.rating))
		if order.product.rating == ratingIndex {
			printed = append(printed, "Bonitätsindex "+strconv.Itoa(subject.Index))
		}
	}

	pdf := &attachment{id: uuid.NewString() + "@simulator.invalid", content: simkit.OnePagePDF(append(printed, disclaimer))}
	include := `<xop:Include xmlns:xop="http://www.w3.org/2004/08/xop/include" href="cid:` + strings.Replace(pdf.id, "@", "%40", 1) + `"/>`
	return join(frame, tag("reportdata", chapters, text("legaldisclaimer", disclaimer), tag("textreport", markup(include)))), pdf
}

func (o *productOrder) requestData() markup {
	return tag("requestdata", dateTime("ordertime", o.orderedAt), key("producttype", o.product.key), key("ordertype", o.orderType),
		text("reportlanguage", o.language), key("legitimateinterest", o.interest), text("identificationnumber", o.requested.IdentificationNumber),
		tag(o.requested.kind(), o.requested.nameAndAddress(), key("legalform", o.requested.LegalForm)))
}

func (s *Subject) identification() markup {
	status := "PEST-1"
	if s.Private {
		status = "PEST-8"
	}
	return tag(s.kind()+"identification", text("identificationnumber", s.IdentificationNumber), key("status", status), s.nameAndAddress(),
		when(s.PhoneNumber != "", tag("phone", text("diallingcode", s.DiallingCode), text("phonenumber", s.PhoneNumber))),
		text("email", s.Email), text("website", s.Website))
}

// ratingBand holds the invented ratings for a range of solvency indexes.
type ratingBand struct {
	upTo                                      int
	meaning, percent, class, payment, opinion string
	limit                                     int
}

var ratingBands = []ratingBand{
	{149, "ausgezeichnete Bonität", "0.05", "I", "PYMD-11", "CROP-11", 250000},
	{199, "sehr gute Bonität", "0.20", "I", "PYMD-11", "CROP-21", 100000},
	{249, "gute Bonität", "0.55", "II", "PYMD-22", "CROP-21", 25000},
	{299, "mittlere Bonität", "1.40", "III", "PYMD-22", "CROP-31", 10000},
	{349, "schwache Bonität", "4.50", "V", "PYMD-10042", "CROP-31", 2500},
	{499, "sehr schwache Bonität", "15.00", "VI", "PYMD-10042", "CROP-42", 0},
	{599, "mangelhafte Bonität", "50.00", "VI", "PYMD-10042", "CROP-42", 0},
	{600, "ungenügende Bonität", "100.00", "VI", "PYMD-10042", "CROP-42", 0},
}

var classRanges = map[string]string{
	"I": "0 % - 0,3 %", "II": "0,3 % - 0,7 %", "III": "0,7 % - 1,5 %", "IV": "1,5 % - 3 %", "V": "3 % - 8 %", "VI": "8 % - 100 %",
}

// businessChapters are the same for every company.
func businessChapters() markup {
	euros := func(name markup, amount int) markup {
		return tag(name, number("value", amount), key("currency", "EUR"))
	}
	owner := join(tag("privateperson", text("surname", "Muster"), text("firstname", "Mara")), graded("trafficlight", "TL-10"))
	year := tag("period", text("datestart", "2024"), text("dateend", "2024"))
	period := tag("reportperiod", text("datestart", "2024-01-01"), text("dateend", "2024-12-31"))
	return join(
		tag("shareholdercapital", tag("capacitiesshareholder", tag("active", owner, euros("capitalshare", 25000)), euros("sharecapital", 25000))),
		tag("deputymanagement", tag("participantcapacities", tag("active", owner))),
		tag("branch", tag("typeofbranch", tag("branch", text("code", "47110"), text("description", "Einzelhandel"),
			tag("probabilityofdefault", text("duetobranch", "1.10")))), graded("trafficlight", "TL-10")),
		tag("staffcompany", tag("fiscalyear", year, number("totalstaff", 12))),
		tag("turnovercompany", tag("fiscalyear", year, tag("turnoverlist", flag("expectation", false), euros("amount", 1400000)))),
		tag("participationscompany", tag("propertyparticipant", tag("activeparticipations", text("companyname", "Muster Logistik GmbH"),
			tag("capitalshare", text("percent", "40")), tag("warnings", text("warning", "Ein Insolvenzverfahren läuft.")), graded("trafficlight", "TL-30")))),
		tag("balancesheet", tag("balance", period, key("currency", "EUR"),
			tag("assets", tag("assets", key("itemtext", "BAIT-130"), number("amount", 610000)), tag("sumassets", number("amount", 610000))),
			tag("liabilities", tag("liabilities", key("itemtext", "BAIT-510"), number("amount", 25000)), tag("liabilities", key("itemtext", "BAIT-702"), number("amount", 585000))))),
		tag("profitslosses", tag("profitslossessheet", period, key("currency", "EUR"), tag("chapter", key("chaptername", "PLIT-13400"), text("amount", "-1250.50")))))
}

func (s *Subject) assessment(kind rating) markup {
	const average = "1.50"
	band := ratingBands[slices.IndexFunc(ratingBands, func(b ratingBand) bool { return min(s.Index, 600) <= b.upTo })]
	colour, from, to := "TL-10", 100, 249
	switch {
	case s.Index >= 350:
		colour, from, to = "TL-30", 350, 600
	case s.Index >= 250:
		colour, from, to = "TL-20", 250, 349
	}
	// Abroad there is only index 1.0. In the domestic countries it differs from index 2.0.
	indexOne := s.Index
	if s.isDomestic() && s.Index < 480 {
		indexOne += 12
	}

	return join(
		tag("taxdata", text("vatid", s.VATID)),
		when(kind == ratingLight, tag("trafficlightsolvency", graded("colour", colour), text("solvencyindexrange", fmt.Sprintf("%d-%d", from, to)),
			text("meaning", band.meaning), text("probabilityofdefaultcompaniesaverage", average))),
		when(kind == ratingIndex, tag("solvencyindex", flag("solvencyindextwozerosupported", s.isDomestic()), number("solvencyindexone", indexOne),
			when(s.isDomestic(), number("solvencyindextwozero", s.Index)), text("solvencyindexmeaning", band.meaning),
			when(s.isDomestic(), tag("probabilityofdefault", text("duetosolvencyindex", band.percent), text("companiesaverage", average))))),
		when(s.LegalForm != "", tag("legalform", key("presentlegalform", s.LegalForm))),
		when(s.RegisterID != "", tag("register", key("registertype", s.RegisterType), text("registerid", s.RegisterID),
			tag("register", text("court", "Amtsgericht"), text("city", s.City)))),
		when(kind == ratingIndex && !s.Private, businessChapters()),
		when(kind == ratingIndex || kind == ratingClass, s.creditChapters(band)),
		when(kind == ratingClass, tag("solvencyfinanceindustry", text("class", band.class), text("classmeaning", band.meaning), text("pdrange", classRanges[band.class]), text("pdaverage", average))),
	)
}

func (s *Subject) creditChapters(band ratingBand) markup {
	light, facts := "TL-10", markup("")
	for _, fact := range s.NegativeFacts {
		light, facts = "TL-30", facts+text("paragraph", fact)
	}
	limit := cmp.Or(s.CreditLimit, band.limit)
	return join(
		tag("paymentmode", graded("paymentmode", band.payment)),
		tag("creditopinion", when(limit == 0, graded("creditlimitstatement", "CROP-42")), when(limit > 0, tag("creditlimit", number("value", limit), key("currency", "EUR"))), graded("typeofcreditopinion", band.opinion)),
		tag("negativefacts", key("typeofnegativefacts", "NEFATY-1"), when(facts != "", tag("text", facts)), tag("evaluation", graded("trafficlight", light))))
}
