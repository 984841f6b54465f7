package credit

import (
	"regexp"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ResearchInput is the data for a researcher, if research is needed.
type ResearchInput struct {
	Express      bool              `json:"express,omitzero"`
	Note         *string           `json:"note,omitzero"`
	LegalForm    *string           `json:"legalForm,omitzero"`
	Region       *string           `json:"region,omitzero"`
	CreditAmount *value.MoneyInput `json:"creditAmount,omitzero"`
}

// research is the part of a purchase that only an order sends.
type research struct {
	CompanyName      string       `json:"companyName,omitzero"`
	LegalForm        string       `json:"legalForm,omitzero"`
	Surname          string       `json:"surname,omitzero"`
	FirstName        string       `json:"firstName,omitzero"`
	Street           string       `json:"street,omitzero"`
	HouseNumber      string       `json:"houseNumber,omitzero"`
	HouseNumberAffix string       `json:"houseNumberAffix,omitzero"`
	PostalCode       string       `json:"postalCode"`
	City             string       `json:"city"`
	Region           string       `json:"region,omitzero"`
	Country          string       `json:"country"`
	Express          bool         `json:"express,omitzero"`
	Note             string       `json:"note,omitzero"`
	CreditAmount     *value.Money `json:"creditAmount,omitzero"`
}

// maxFreeText bounds what the vendor publishes no limit for.
const maxFreeText = 255

var (
	houseNumberForm = regexp.MustCompile(`(?s)^\s*([0-9]*)\s*(.*)$`)

	msgNoAddress   = value.NewMessage("credit.noAddress", "Research needs the person's address.", "Für eine Recherche ist die Anschrift der Person nötig.")
	msgPartTooLong = value.NewMessage("credit.partTooLong",
		"Creditreform takes at most {1} characters for the person's {0}; it has {2}.",
		"Creditreform nimmt für die Angabe {0} der Person höchstens {1} Zeichen an; sie hat {2}.")
	msgUnusedHere = value.NewMessage("credit.unusedHere", "Creditreform does not take this for this person.", "Creditreform nimmt dies für diese Person nicht an.")
)

func (in ResearchInput) checked(check value.Check) research {
	check.OptionalText("note", in.Note, creditreform.MaxOrderNote)
	check.OptionalText("legalForm", in.LegalForm, maxFreeText)
	check.OptionalText("region", in.Region, maxFreeText)
	r := research{Express: in.Express, Note: value.OrZero(in.Note), LegalForm: value.OrZero(in.LegalForm), Region: value.OrZero(in.Region)}
	if in.CreditAmount != nil {
		r.CreditAmount = new(check.Euros("creditAmount", *in.CreditAmount, 1))
	}
	return r
}

// withSubject adds the name and address of the person to research. Only the home countries' limits are known, and checked.
func (r research) withSubject(p *person.Person, address *person.Address, check value.Check) *research {
	if address == nil {
		check.Fail(value.Invalid, "personId", msgNoAddress)
		return nil
	}
	if p.IsCompany() {
		r.CompanyName = p.Name
		// A second line that does not fit goes to the researcher as a note.
		whole := value.OrZero(joinWords(p.Name, value.OrZero(p.SecondName)))
		if utf8.RuneCountInString(whole) <= creditreform.MaxCompanyName {
			r.CompanyName = whole
		} else if note := value.OrZero(joinWords("Firma:", whole+".", r.Note)); utf8.RuneCountInString(note) <= creditreform.MaxOrderNote {
			r.Note = note
		}
	} else {
		r.Surname, r.FirstName = p.Name, value.OrZero(p.FirstName)
		check.That(r.LegalForm == "", "research.legalForm", msgUnusedHere)
	}
	r.Street, r.PostalCode, r.City, r.Country = value.OrZero(address.Street), address.PostalCode, address.City, address.Country
	r.HouseNumber, r.HouseNumberAffix = splitHouseNumber(value.OrZero(address.HouseNumber))
	if !slices.Contains(homeCountries, r.Country) {
		return &r
	}
	check.That(r.Region == "", "research.region", msgUnusedHere)
	for _, part := range []struct {
		name, text string
		limit      int
	}{
		{"name", r.CompanyName, creditreform.MaxCompanyName},
		{"name", r.Surname, creditreform.MaxSurname},
		{"firstName", r.FirstName, creditreform.MaxFirstName},
		{"street", r.Street, creditreform.MaxOrderStreet},
		{"houseNumber", r.HouseNumber, creditreform.MaxHouseNumber},
		{"houseNumber", r.HouseNumberAffix, creditreform.MaxHouseNumberAffix},
		{"postalCode", r.PostalCode, postalCodeLength(r.Country)},
		{"city", r.City, creditreform.MaxCity},
	} {
		length := utf8.RuneCountInString(part.text)
		check.That(length <= part.limit, "personId", msgPartTooLong, part.name, strconv.Itoa(part.limit), strconv.Itoa(length))
	}
	return &r
}

// postalCodeLength returns the length of a postal code in a home country.
func postalCodeLength(country string) int {
	if country == "DE" {
		return creditreform.MaxPostcode
	}
	return 4
}

// splitHouseNumber separates the leading digits, which are all that the vendor's field takes, from the rest.
func splitHouseNumber(text string) (digits, affix string) {
	parts := houseNumberForm.FindStringSubmatch(text)
	return parts[1], parts[2]
}
