package person

import (
	"cmp"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// ImportRow is a person as an export lists them. A nil field keeps the stored value,
// and a pointer to the zero value clears it.
type ImportRow struct {
	CustomerNumber, Name string

	Kind        *Kind
	FirstName   *string
	DateOfBirth *value.Date
	NameDetails
	Address ImportedAddress
	// AddressKey is Schleupen's id of the main address, or "".
	AddressKey string

	Email, Phone, Mobile ImportedContact

	IBAN, BIC, Holder *string
	MandateReference  *string
	MandateSignedOn   *value.Date
	// Keys are added, or replace the person's at that vendor. They need no PersonID.
	Keys []Link
}

// ImportedContact is a contact of one kind.
type ImportedContact struct {
	Value *string
	// Key is Schleupen's id of it, or "".
	Key string
}

// ImportedAddress is the main address. Its fields work like those of ImportRow.
type ImportedAddress struct {
	Street, HouseNumber, POBox, PostalCode, City, District, Country *string
}

// orStored returns the exported value, or the stored one if the export has none.
func orStored[T comparable](exported, known *T) *T {
	return value.OrNil(value.OrZero(cmp.Or(exported, known)))
}

// orStored applies an export's details to the stored ones.
func (d NameDetails) orStored(known NameDetails) NameDetails {
	return NameDetails{
		SecondName: orStored(d.SecondName, known.SecondName), NameAddition1: orStored(d.NameAddition1, known.NameAddition1), NameAddition2: orStored(d.NameAddition2, known.NameAddition2),
		Salutation: orStored(d.Salutation, known.Salutation), Title: orStored(d.Title, known.Title),
	}
}

// Over applies the exported fields to a stored address. The default country is Germany.
func (f ImportedAddress) Over(known AddressInput) AddressInput {
	// An address has a street or a PO box, so the new one replaces the other.
	if value.OrZero(f.Street) != "" {
		known.POBox = nil
	}
	if value.OrZero(f.POBox) != "" {
		known.Street, known.HouseNumber = nil, nil
	}
	return AddressInput{
		Street: orStored(f.Street, known.Street), HouseNumber: orStored(f.HouseNumber, known.HouseNumber), POBox: orStored(f.POBox, known.POBox),
		PostalCode: *cmp.Or(f.PostalCode, &known.PostalCode), City: *cmp.Or(f.City, &known.City), District: orStored(f.District, known.District),
		Country: cmp.Or(*cmp.Or(f.Country, &known.Country), "DE"),
	}
}

// IsBlank reports whether the address has no more than a country.
func (a AddressInput) IsBlank() bool { return a == AddressInput{Country: a.Country} }

// KeyField is the field name in an Import's errors about a key at a vendor.
func KeyField(vendor value.Vendor) string { return strings.ToLower(string(vendor)) + "Key" }

// errorsExceptMissing returns a check's errors without those about missing values.
// An existing customer may lack fields that a new one must give.
func errorsExceptMissing(check value.Check) value.UserErrors {
	userErrors, _ := check.Err().(value.UserErrors) //nolint:errorlint // A check's error is never wrapped.
	return slices.DeleteFunc(userErrors, func(e value.UserError) bool { return e.Code == value.Required })
}
