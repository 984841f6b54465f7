package utility

import (
	"strings"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The gateway stores longer values than Schleupen can. A change that does not fit is left to staff. A new person
// or contract is still sent, with its texts cut, since all later writes depend on it.

// noHouseNumber is the placeholder for the house number that Schleupen requires with a street.
const noHouseNumber = "-"

func cut(text string, limit int) string {
	if letters := []rune(text); len(letters) > limit {
		return strings.TrimSpace(string(letters[:limit]))
	}
	return text
}

// checkName reports the parts of a name that Schleupen cannot hold.
func checkName(check value.Check, name, firstName *string, d person.NameDetails) {
	check.OptionalText("name", name, schleupen.MaxName)
	check.OptionalText("firstName", firstName, schleupen.MaxName)
	check.OptionalText("secondName", d.SecondName, schleupen.MaxName)
	check.OptionalText("nameAddition1", d.NameAddition1, schleupen.MaxName)
	check.OptionalText("nameAddition2", d.NameAddition2, schleupen.MaxName)
}

// checkAddress reports the parts of an address that are too long for Schleupen.
// houseNumberRoom is the limit for the house number.
func checkAddress(check value.Check, a person.AddressInput, houseNumberRoom int) {
	check.OptionalText("street", a.Street, schleupen.MaxStreet)
	check.OptionalText("houseNumber", a.HouseNumber, houseNumberRoom)
	check.Require(a.Street == nil || a.HouseNumber != nil, "houseNumber")
	check.OptionalText("poBox", a.POBox, schleupen.MaxPOBox)
	check.OptionalText("postalCode", &a.PostalCode, schleupen.MaxPostcode)
	check.OptionalText("city", &a.City, schleupen.MaxCity)
	check.OptionalText("district", a.District, schleupen.MaxDistrict)
}

// checkPersonAddress is checkAddress for a person's own addresses, whose house number is split.
func checkPersonAddress(check value.Check, a person.AddressInput) {
	_, _, _, fits := splitHouseNumber(value.OrZero(a.HouseNumber))
	if check.That(fits, "houseNumber", msgHouseNumber); a.HouseNumber != nil {
		a.HouseNumber = new(noHouseNumber)
	}
	checkAddress(check, a, schleupen.MaxHouseNumber)
}
