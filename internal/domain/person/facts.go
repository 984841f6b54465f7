package person

import (
	"cmp"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Facts is a person as an export has them. A field that is nil leaves what the
// gateway knows alone, and one that points to the zero value clears it.
type Facts struct {
	CustomerNumber, Name string

	Kind        *Kind
	FirstName   *string
	DateOfBirth *value.Date
	Address     AddressFacts
	// AddressKey is Schleupen's id of the main address, or "".
	AddressKey string

	Email, Phone, Mobile ContactFacts

	IBAN, BIC, Holder *string
	MandateReference  *string
	MandateSignedOn   *value.Date
	// Keys are added, or replace the person's at that vendor. They need no PersonID.
	Keys []Link
}

// ContactFacts is a contact of one kind.
type ContactFacts struct {
	Value *string
	// Key is Schleupen's id of it, or "".
	Key string
}

// AddressFacts is the main address, with fields as those of Facts.
type AddressFacts struct {
	Street, HouseNumber, POBox, PostalCode, City, District, Country *string
}

// over returns a fact, or what is known where there is none.
func over[T comparable](fact, known *T) *T { return value.OrNil(value.OrZero(cmp.Or(fact, known))) }

// Over returns what the facts make of an address. The country is Germany unless either says otherwise.
func (f AddressFacts) Over(known AddressInput) AddressInput {
	// An address has one form, so the new one displaces the other.
	if value.OrZero(f.Street) != "" {
		known.POBox = nil
	}
	if value.OrZero(f.POBox) != "" {
		known.Street, known.HouseNumber = nil, nil
	}
	return AddressInput{
		Street: over(f.Street, known.Street), HouseNumber: over(f.HouseNumber, known.HouseNumber), POBox: over(f.POBox, known.POBox),
		PostalCode: *cmp.Or(f.PostalCode, &known.PostalCode), City: *cmp.Or(f.City, &known.City), District: over(f.District, known.District),
		Country: cmp.Or(*cmp.Or(f.Country, &known.Country), "DE"),
	}
}

// IsBlank reports whether the address has no more than a country.
func (a AddressInput) IsBlank() bool { return a == AddressInput{Country: a.Country} }

// KeyField is the field that a Merge blames for a key at a vendor.
func KeyField(vendor value.Vendor) string { return strings.ToLower(string(vendor)) + "Key" }

// apartFromGaps returns a check's complaints but those of a missing value, since an
// existing customer is taken with less than a new one must give.
func apartFromGaps(check value.Check) value.UserErrors {
	complaints, _ := check.Err().(value.UserErrors) //nolint:errorlint // A check's error is never wrapped.
	return slices.DeleteFunc(complaints, func(e value.UserError) bool { return e.Code == value.Required })
}
