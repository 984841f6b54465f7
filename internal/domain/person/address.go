package person

import (
	"context"
	"regexp"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// AddressPrefix marks addresses' ids.
const AddressPrefix value.Prefix = "adr"

// These limits are the gateway's own. Each vendor's mirror checks the vendor's.
const (
	maxAddressPart = 100
	maxHouseNumber = 40
	maxPostalCode  = 20
)

// AddressInput is a postal address in one of three forms: a street with a house
// number, a PO box, or neither, for a large customer with a postal code of its own.
type AddressInput struct {
	Street      *string `json:"street,omitzero"`
	HouseNumber *string `json:"houseNumber,omitzero"`
	POBox       *string `json:"poBox,omitzero"`
	PostalCode  string  `json:"postalCode"`
	City        string  `json:"city"`
	District    *string `json:"district,omitzero"`
	Country     string  `json:"country"`
}

// Address is one of a person's addresses.
type Address struct {
	ID       value.ID
	PersonID value.ID
	// Position orders a person's addresses. The lowest is the main one.
	Position int
	AddressInput
	// ConfirmedAt means the same as Person.ConfirmedAt.
	ConfirmedAt *time.Time
}

// IsNode marks Address as a value.Node.
func (*Address) IsNode() {}

var addresses = db.NewTable("addresses", func(a *Address) []db.Column {
	return []db.Column{
		db.Col("id", &a.ID),
		db.Col("person_id", &a.PersonID),
		db.Col("position", &a.Position),
		db.Col("street", &a.Street),
		db.Col("house_number", &a.HouseNumber),
		db.Col("po_box", &a.POBox),
		db.Col("postal_code", &a.PostalCode),
		db.Col("city", &a.City),
		db.Col("district", &a.District),
		db.Col("country", &a.Country),
		db.Col("confirmed_at", &a.ConfirmedAt),
	}
})

// Line returns the line above the postal code, or "" if the address has none.
func (a AddressInput) Line() string {
	if a.POBox != nil {
		return "Postfach " + *a.POBox
	}
	return strings.TrimSpace(value.OrZero(a.Street) + " " + value.OrZero(a.HouseNumber))
}

// String returns the address on one line.
func (a AddressInput) String() string {
	return strings.TrimPrefix(a.Line()+", "+a.PostalCode+" "+a.City+", "+a.Country, ", ")
}

var (
	germanPostalCode = regexp.MustCompile(`^[0-9]{5}$`)

	msgPostalCode = value.NewMessage("address.postalCode", "A German postal code has five digits.", "Eine deutsche Postleitzahl hat fünf Ziffern.")
	msgCountry    = value.NewMessage("address.country", "Give the country as a two-letter code in capitals, such as DE.", "Bitte das Land mit zwei Großbuchstaben angeben, etwa DE.")
	msgTwoForms   = value.NewMessage("address.twoForms", "An address has a street or a PO box, not both.", "Eine Anschrift hat eine Straße oder ein Postfach, nicht beides.")
)

// Checked returns the address without its empty parts, and reports invalid ones to check.
func (a AddressInput) Checked(check value.Check) AddressInput {
	dropBlank(&a.Street, &a.HouseNumber, &a.POBox, &a.District)
	check.OptionalText("street", a.Street, maxAddressPart)
	check.OptionalText("houseNumber", a.HouseNumber, maxHouseNumber)
	check.OptionalText("poBox", a.POBox, maxPostalCode)
	check.Text("postalCode", a.PostalCode, maxPostalCode)
	check.Text("city", a.City, maxAddressPart)
	check.OptionalText("district", a.District, maxAddressPart)

	check.That(a.POBox == nil || a.Street == nil && a.HouseNumber == nil, "poBox", msgTwoForms)
	if a.POBox == nil {
		check.Require(a.Street != nil || a.HouseNumber == nil, "street")
		// Abroad, many houses have a name and no number.
		check.Require(a.HouseNumber != nil || a.Street == nil || a.Country != "DE", "houseNumber")
	}
	region, err := language.ParseRegion(a.Country)
	check.That(err == nil && region.IsCountry() && region.Canonicalize().String() == a.Country, "country", msgCountry)
	check.That(a.Country != "DE" || germanPostalCode.MatchString(a.PostalCode), "postalCode", msgPostalCode)
	return a
}

// Addresses returns each person's addresses, the main one first.
func (s *Service) Addresses(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID][]*Address, error) {
	return db.GroupsBy(s.db.Read(ctx), addresses, "person_id", ids, caller.Owned("person_id"), db.Asc("position"))
}

// AddressesByIDs returns those of the addresses that the caller may see.
func (s *Service) AddressesByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Address, error) {
	return db.ByKeys(s.db.Read(ctx), addresses, ids, caller.Owned("person_id"))
}

// MainAddress returns the person's main address, or nil.
func (p *Person) MainAddress(r db.Reader) (*Address, error) {
	first, err := addresses.First(r, 1, db.Eq("person_id", p.ID), db.Asc("position"))
	if len(first) == 0 {
		return nil, err
	}
	return first[0], nil
}

// NamedAddress returns the address that a field of a mutation's input names, or
// a user error if the caller may see none.
func NamedAddress(r db.Reader, caller auth.Caller, id value.ID, field string) (*Address, error) {
	return findForInput(r, addresses, caller, id, field)
}

// InsertAddress stores a new address.
func InsertAddress(tx *event.Tx, a *Address) error { return addresses.Insert(tx.Tx, a) }
