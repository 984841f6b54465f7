package schleupen

import (
	"context"
	"net/http"
	"strings"
)

// Address (Anschrift) is a person's address. Postcode and City are required.
// It has one of three forms: a street with a house number, a PO box, or
// neither, for a large customer with a postcode of its own.
type Address struct {
	Postcode          string // PLZ
	City              string // Ort
	District          string // Ortsteil
	Street            string // Strasse
	HouseNumber       string // Hausnummer
	HouseNumberSuffix string // Hausnummernzusatz
	HouseNumberPart   string // Hausnummernteil
	POBox             string // Postfach
	Country           string // Land, a code such as D (the default), not ISO 3166
	Kind              string // Art, one of the installation's codes, such as AA, RE or LI
}

func (a Address) encode(o *object) {
	ShortAddress{a.Postcode, a.City, a.District, a.Street, a.HouseNumber, a.POBox, a.Country}.encodeWithLimit(o, MaxHouseNumber)
	a.checkHouseNumber(o)
	o.text("Hausnummernzusatz", a.HouseNumberSuffix, MaxHouseNumberSuffix)
	o.text("Hausnummernteil", a.HouseNumberPart, MaxHouseNumberPart)
	o.text("Art", a.Kind, MaxAddressKind)
}

func (a Address) checkHouseNumber(o *object) {
	o.require("Hausnummer", a.HouseNumber != "" || a.HouseNumberSuffix+a.HouseNumberPart == "")
}

// Short returns the address with suffix and part joined to the house number,
// and without its Kind.
func (a Address) Short() ShortAddress {
	number := a.HouseNumber
	for _, part := range []string{a.HouseNumberSuffix, a.HouseNumberPart} {
		if part != "" {
			number = strings.TrimPrefix(number+" "+part, " ")
		}
	}
	return ShortAddress{a.Postcode, a.City, a.District, a.Street, number, a.POBox, a.Country}
}

// ShortAddress is the form of an Address that a new contract takes.
type ShortAddress struct {
	Postcode    string // PLZ
	City        string // Ort
	District    string // Ortsteil
	Street      string // Strasse
	HouseNumber string // Hausnummer, with any suffix
	POBox       string // Postfach
	Country     string // Land
}

func (a ShortAddress) encode(o *object) { a.encodeWithLimit(o, MaxShortHouseNumber) }

func (a ShortAddress) encodeWithLimit(o *object, maxHouseNumber int) {
	o.requiredText("PLZ", a.Postcode, MaxPostcode)
	o.requiredText("Ort", a.City, MaxCity)
	o.text("Ortsteil", a.District, MaxDistrict)
	if a.Street != "" || a.HouseNumber != "" {
		if a.POBox != "" {
			o.reject("Postfach", "excludes a street and a house number")
		}
		o.requiredText("Strasse", a.Street, MaxStreet)
		o.requiredText("Hausnummer", a.HouseNumber, maxHouseNumber)
	}
	o.text("Postfach", a.POBox, MaxPOBox)
	o.text("Land", a.Country, MaxCountry)
}

// NewAddress is an address to add to a person.
type NewAddress struct {
	Address
	// BillingUnit (Rechnungseinheit) gets it as its invoice address. Without
	// one the address is only added.
	BillingUnit int64
}

// AddAddress adds an address, unless the person has the same one (POST
// Person/{pin}/Anschrift). The reference is a task with a billing unit, and
// Done without. The vendor never names the address's id.
func (c *Client) AddAddress(ctx context.Context, pin int64, address NewAddress) (Reference, error) {
	b := new(builder)
	fallback := done
	if address.BillingUnit != 0 {
		fallback = accepted
	}
	return c.write(ctx, call{
		op: "AddAddress", method: http.MethodPost, path: personPath(b, pin) + "/Anschrift", builder: b,
		mediaType: mediaType("anschriftsaenderung"), fallback: fallback,
		body: b.object("", func(o *object) {
			address.encode(o)
			o.integer("Rechnungseinheit", address.BillingUnit)
		}),
	})
}
