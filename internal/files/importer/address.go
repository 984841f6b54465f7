package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/language"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	street      = &column{headers: []string{"street", "Straße", "Str."}, field: "street"}
	houseNumber = &column{headers: []string{"house_number", "Hausnummer", "Hausnr."}, field: "houseNumber"}
	poBox       = &column{headers: []string{"po_box", "Postfach"}, field: "poBox"}
	postalCode  = &column{headers: []string{"postal_code", "PLZ", "Postleitzahl"}, field: "postalCode"}
	city        = &column{headers: []string{"city", "Ort", "Wohnort", "Stadt"}, field: "city"}
	district    = &column{headers: []string{"district", "Ortsteil"}, field: "district"}
	country     = &column{headers: []string{"country", "Land"}, field: "country"}

	houseNumberSuffix = &column{headers: []string{"house_number_suffix", "Hausnummernzusatz", "Hausnummerzusatz", "Hausnr.-Zusatz"}}
	houseNumberPart   = &column{headers: []string{"house_number_part", "Hausnummernteil"}}
)

var (
	streetWithNumber = regexp.MustCompile(`^(.*\pL{2}\.?) ([0-9]+ ?[a-zA-Z]?(?: ?[-/] ?[0-9]+ ?[a-zA-Z]?)?)$`)
	boxAsStreet      = regexp.MustCompile(`^(?i:Postfach)(?: ([0-9 ]+))?$`)
)

// readAddress reads each column from the row that rowOf names.
func readAddress(rowOf func(*column) *row) person.ImportedAddress {
	a := person.ImportedAddress{
		Street: rowOf(street).text(street), HouseNumber: rowOf(houseNumber).code(houseNumber), POBox: rowOf(poBox).code(poBox),
		PostalCode: rowOf(postalCode).code(postalCode), City: rowOf(city).text(city), District: rowOf(district).text(district),
		Country: read(rowOf(country), country, countryCode),
	}
	// Many files keep the house number or the PO box in the street's column.
	line := value.OrZero(a.Street)
	if box := boxAsStreet.FindStringSubmatch(line); box != nil && value.OrZero(a.POBox) == "" {
		a.Street, a.HouseNumber, a.POBox = new(""), new(""), new(cmp.Or(box[1], value.OrZero(a.HouseNumber)))
	} else if a.HouseNumber == nil {
		if parts := streetWithNumber.FindStringSubmatch(line); parts != nil {
			a.Street, a.HouseNumber = &parts[1], &parts[2]
		}
	}
	for _, c := range []*column{houseNumberSuffix, houseNumberPart} {
		if rest := value.OrZero(rowOf(c).code(c)); rest != "" && value.OrZero(a.HouseNumber) != "" {
			a.HouseNumber = new(*a.HouseNumber + " " + rest)
		}
	}
	return a
}

// countries maps the folded names of Germany and nearby countries to their codes.
var countries = byWord(map[string]string{
	"DE": "deutschland germany brd", "AT": "oesterreich austria", "CH": "schweiz switzerland", "FR": "frankreich france",
	"NL": "niederlande netherlands", "BE": "belgien belgium", "LU": "luxemburg luxembourg", "DK": "daenemark denmark",
	"PL": "polen poland", "CZ": "tschechien czechia", "IT": "italien italy", "ES": "spanien spain",
})

// byWord inverts a map of space-separated synonyms, so that each word maps to its meaning.
func byWord[Meaning comparable](words map[Meaning]string) map[string]Meaning {
	meanings := map[string]Meaning{}
	for meaning, list := range words {
		for word := range strings.FieldsSeq(list) {
			meanings[word] = meaning
		}
	}
	return meanings
}

func countryCode(cell sheet.Cell) (string, error) {
	if code := cmp.Or(countries[fold(cell.String())], utility.CountryOfVehicleCode(strings.ToUpper(fold(cell.String())))); code != "" {
		return code, nil
	}
	region, err := language.ParseRegion(cell.String())
	if err != nil || !region.IsCountry() {
		return "", fmt.Errorf("%q is not a known country; give its two-letter code, such as DE", cell)
	}
	return region.Canonicalize().String(), nil
}
