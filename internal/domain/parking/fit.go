package parking

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// bulkRecipient replaces the street, which entervo requires, for a customer with a postal code of its own.
const bulkRecipient = "Großempfänger"

// abbreviations are those that the German post understands.
var abbreviations = [][2]string{
	{"straße", "str."}, {"Straße", "Str."}, {"strasse", "str."}, {"Strasse", "Str."}, {"platz", "pl."}, {"Platz", "Pl."},
	{"Bürgermeister", "Bgm."}, {"Professor", "Prof."}, {"Doktor", "Dr."}, {"Sankt ", "St. "},
	{" ob der ", " o.d. "}, {" an der ", " a.d. "}, {" in der ", " i.d. "}, {" vor der ", " v.d. "}, {" auf der ", " a.d. "},
	{" bei ", " b. "}, {" am ", " a. "}, {" im ", " i. "},
}

func length(text string) int { return utf8.RuneCountInString(text) }

func cut(text string, limit int) string {
	return strings.TrimSpace(string([]rune(text)[:max(0, min(length(text), limit))]))
}

// abbreviate applies abbreviations until a text fits the limit or none is left.
func abbreviate(text string, limit int) string {
	for _, pair := range abbreviations {
		if length(text) > limit {
			text = strings.ReplaceAll(text, pair[0], pair[1])
		}
	}
	return text
}

func addressOf(in person.AddressInput) *Address {
	return &Address{
		Street: cmp.Or(value.OrZero(in.Street), in.Line(), bulkRecipient), HouseNumber: value.OrZero(in.HouseNumber),
		PostalCode: in.PostalCode, City: in.City, Country: in.Country,
	}
}

// fitted returns the address within entervo's limits, with the whole house number in the
// street. whole is false where abbreviating was not enough, and something was cut off.
func (a Address) fitted() (_ Address, whole bool) {
	room := entervo.MaxStreetLength
	if a.HouseNumber != "" {
		room -= 1 + length(a.HouseNumber)
	}
	street, city := abbreviate(a.Street, room), abbreviate(a.City, entervo.MaxTownLength)
	whole = length(street) <= room && length(city) <= entervo.MaxTownLength && length(a.PostalCode) <= entervo.MaxPostcodeLength
	return Address{
		Street:     cut(Address{Street: cut(street, room), HouseNumber: a.HouseNumber}.Line(), entervo.MaxStreetLength),
		PostalCode: cut(a.PostalCode, entervo.MaxPostcodeLength), City: cut(city, entervo.MaxTownLength), Country: a.Country,
	}, whole
}

// addressee is a person's name as entervo prints it on invoices.
type addressee struct {
	Title      string `json:"title"`
	Name       string `json:"name"`
	SecondLine string `json:"secondLine"`
	// Cut is set where the two lines do not hold the whole name.
	Cut bool `json:"cut,omitzero"`
}

// addresseeOf splits a name into entervo's two lines. The rest of a long name goes before a company's second name.
func addresseeOf(who person.Identity) addressee {
	to := addressee{Title: who.Honorific(), Name: who.DisplayName()}
	var rest string
	if length(to.Name) > entervo.MaxNameLength {
		first := string([]rune(to.Name)[:entervo.MaxNameLength+1])
		if blank := strings.LastIndex(first, " "); blank > 0 {
			first = first[:blank]
		} else {
			first = string([]rune(first)[:entervo.MaxNameLength])
		}
		to.Name, rest = first, to.Name[len(first):]
	}
	if who.Kind == person.Legal {
		to.Title, rest = "Firma", rest+" "+value.OrZero(who.SecondName)
	}
	rest = strings.TrimSpace(rest)
	to.SecondLine, to.Cut = cut(rest, entervo.MaxSurnameLength), length(rest) > entervo.MaxSurnameLength
	return to
}

// NameLines returns the two lines that a contract in a person's own name has.
func NameLines(p *person.Person) (name, secondLine string) {
	to := addresseeOf(p.Identity())
	return to.Name, to.SecondLine
}
