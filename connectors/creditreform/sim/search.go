package sim

import "slices"

const maxHits = 20

var (
	searchTypes = []string{"SETY-1", "SETY-2"}
	searchRules = []rule{
		{name: "searchtype", required: true},
		{name: "identificationnumber", maxLength: 21},
		{name: "companyname", maxLength: 90},
		{name: "street", maxLength: 30},
		{name: "housenumber", maxLength: 5},
		{name: "housenumberaffix", maxLength: 10},
		{name: "postcode"},
		{name: "city", maxLength: 25},
		{name: "country", required: true, valid: isCountry},
		{name: "legalform"},
		{name: "phone", children: []rule{{name: "diallingcode", maxLength: 7}, {name: "phonenumber", maxLength: 12}}},
		{name: "email", maxLength: 255},
		{name: "website", maxLength: 50},
		{name: "registertype"},
		{name: "registerid", maxLength: 18},
		{name: "vatid"},
	}
)

// search needs a name, a postcode or a number. The standard search matches every
// word of the name, and the exact search the whole name.
func (s *Simulator) search(r request) (reply, *fault) {
	terms := searchTerms(r.get("companyname"), r.get("postcode"), r.get("identificationnumber"))
	if !slices.Contains(searchTypes, r.get("searchtype")) {
		return reply{}, refuse(KeyBadValue, "searchtype")
	}
	if len(terms) == 0 {
		return reply{}, refuse(KeyBadValue, "companyname")
	}
	if failure := checkAddress(r); failure != nil {
		return reply{}, failure
	}

	found := s.subjects.find(terms, maxHits+1, func(subject *Subject) bool { return matchesSearch(r, subject) })
	var hits markup
	for _, subject := range found[:min(len(found), maxHits)] {
		hits += tag("hit", text("identificationnumber", subject.IdentificationNumber), subject.nameAndAddress(),
			when(subject.isDomestic(), key("legalform", subject.LegalForm), flag("reportavailable", !subject.OrderOnly),
				flag("reportcompanyname", true), flag("reportaddress", true),
				key("operationalstatus", "ONST-1"), flag("additionalinformation", false)))
	}
	return body(hits, flag("morehits", len(found) > maxHits)), nil
}

func matchesSearch(r request, subject *Subject) bool {
	criteria := [][2]string{
		{r.get("street"), subject.Street}, {r.get("housenumber"), subject.HouseNumber},
		{r.get("housenumberaffix"), subject.HouseNumberAffix}, {r.get("city"), subject.City},
		{r.get("country"), subject.Country}, {r.get("legalform"), subject.LegalForm},
		{r.group("phone").get("diallingcode"), subject.DiallingCode}, {r.group("phone").get("phonenumber"), subject.PhoneNumber},
		{r.get("email"), subject.Email}, {r.get("website"), subject.Website}, {r.get("vatid"), subject.VATID},
		{r.get("registertype"), subject.RegisterType}, {r.get("registerid"), subject.RegisterID},
	}
	if r.get("searchtype") == "SETY-2" {
		criteria = append(criteria, [2]string{r.get("companyname"), subject.Name})
	}
	return !subject.Private && !slices.ContainsFunc(criteria, func(pair [2]string) bool {
		return pair[0] != "" && fold(pair[0]) != fold(pair[1])
	})
}

var postcodeLengths = map[string]int{"DE": 5, "AT": 4, "LU": 4}

// checkAddress validates the house number and postcode in the domestic countries.
func checkAddress(r request) *fault {
	length, domestic := postcodeLengths[r.get("country")]
	if !domestic {
		return nil
	}
	for _, name := range []string{"housenumber", "postcode"} {
		if r.has(name) && !isDigits(r.get(name)) {
			return refuse(KeyBadValue, name)
		}
	}
	if len(r.get("postcode")) > length {
		return refuse(KeyTooLong, "postcode")
	}
	return nil
}
