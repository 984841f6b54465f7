package sim

import (
	"cmp"
	"strings"
)

// Outcome is how research ends.
type Outcome int

// The outcomes.
const (
	// OutcomeReport delivers a report, and adds the subject if it is unknown.
	OutcomeReport Outcome = iota
	OutcomeNoResult
	OutcomeStatusReply
	// OutcomeUpdate is OutcomeReport, delivered as an update.
	OutcomeUpdate
)

// SetOutcome decides how research ends for a company name or a surname. By
// default it ends in a report.
func (s *Simulator) SetOutcome(name string, outcome Outcome) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outcomes[fold(name)] = outcome
}

var orderRules = []rule{
	{name: "producttype", required: true},
	{name: "ordertype", required: true},
	{name: "legitimateinterest", required: true},
	{name: "reportlanguage", required: true},
	{name: "identificationnumber", maxLength: 21},
	{name: "company", children: []rule{{name: "companyname", required: true, maxLength: 90}, {name: "legalform"}}},
	{name: "privateperson", children: []rule{{name: "surname", required: true, maxLength: 30}, {name: "firstname", maxLength: 30}}},
	{name: "street", maxLength: 40},
	{name: "housenumber", maxLength: 5},
	{name: "housenumberaffix", maxLength: 10},
	{name: "postcode", required: true},
	{name: "city", required: true, maxLength: 25},
	{name: "region"},
	{name: "country", required: true, valid: isCountry},
	{name: "orderspecifyingtext", maxLength: 364},
	{name: "customerreference", maxLength: 32},
	{name: "creditenquiryamount", valid: matching(`\d+(\.\d{1,2})?`)},
	{name: "creditenquirycurrency", valid: matching(`EUR`)},
	monitoringRule,
}

func (s *Simulator) order(r request) (reply, *fault) {
	if r.has("company") == r.has("privateperson") {
		return reply{}, invalid("either company or privateperson is expected in body")
	}
	order, failure := s.readPurchase(r)
	if failure != nil {
		return reply{}, failure
	}
	company, person := r.group("company"), r.group("privateperson")
	order.requested = Subject{
		IdentificationNumber: r.get("identificationnumber"), Private: r.has("privateperson"),
		Name: company.get("companyname") + person.get("surname"), FirstName: person.get("firstname"), LegalForm: company.get("legalform"),
		Street: r.get("street"), HouseNumber: r.get("housenumber"), HouseNumberAffix: r.get("housenumberaffix"),
		Postcode: r.get("postcode"), City: r.get("city"), Country: r.get("country"),
	}
	switch {
	case !order.product.orderable:
		return reply{}, refuse(KeyBadValue, "producttype")
	case r.has("region") && order.requested.isDomestic():
		return reply{}, refuse(KeyBadValue, "region")
	case r.has("identificationnumber") && s.subjects.byNumber[order.requested.IdentificationNumber] == nil:
		return reply{}, refuse(KeyNotFound, "identificationnumber")
	}
	// The monitoring request is validated now, and takes effect on delivery.
	if failure := cmp.Or(checkAddress(r), order.checkKeyList(r), order.startMonitoring(dayOf(order.orderedAt))); failure != nil {
		return reply{}, failure
	}
	order.online, order.open, order.monitoring = false, true, Monitoring{}

	s.register(order)
	e := s.reserveEntry(order)
	s.After(s.config.ResearchTime, func() { s.finishResearch(e) })
	s.Record(OpOrder, strings.Join([]string{order.requested.Name, order.requested.Postcode, order.product.key, order.customerReference}, "/"))
	return body(text("referencenumber", order.reference)), nil
}

func (s *Simulator) finishResearch(e *entry) {
	s.mu.Lock()
	defer s.mu.Unlock()
	order := e.order
	order.open = false
	outcome := s.outcomes[fold(order.requested.Name)]
	if outcome == OutcomeStatusReply {
		s.deliver(e, delivery{kind: deliveryStatusReply})
		return
	}
	subject := s.findOrAddSubject(order.requested)
	subject.OrderOnly = outcome == OutcomeNoResult
	s.link(order, subject.IdentificationNumber)
	// If the delay has made the requested end too early, move it to the first allowed month.
	for today := dayOf(s.Now()); order.startMonitoring(today) != nil && order.monitoringRequest.end.Year() <= today.Year()+2; {
		order.monitoringRequest.end = endOfMonth(order.monitoringRequest.end.AddDate(0, 0, 1))
	}
	if outcome == OutcomeUpdate {
		s.deliver(e, delivery{kind: deliveryUpdate})
		return
	}
	s.deliver(e, delivery{kind: deliveryReport, noResult: outcome == OutcomeNoResult})
}

func (s *Simulator) findOrAddSubject(requested Subject) *Subject {
	if subject := s.subjects.byNumber[requested.IdentificationNumber]; subject != nil {
		return subject
	}
	found := s.subjects.find(searchTerms(requested.Name, requested.Postcode, ""), 1, func(subject *Subject) bool {
		return subject.Private == requested.Private && subject.Country == requested.Country &&
			fold(subject.Name) == fold(requested.Name) && fold(subject.FirstName) == fold(requested.FirstName)
	})
	if len(found) > 0 {
		return found[0]
	}
	return s.subjects.add(requested)
}
