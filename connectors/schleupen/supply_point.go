package schleupen

import (
	"context"
	"net/http"
)

// SupplyPoint (Abnahmestelle) is either one that exists, by ID alone, or an
// address, by which the vendor finds or creates one.
type SupplyPoint struct {
	ID          int64  // Id
	Postcode    string // PLZ
	City        string // Ort
	District    string // Ortsteil; optional
	Street      string // Strasse
	HouseNumber string // Hausnummer
}

func (s SupplyPoint) encode(o *object) {
	if s.ID != 0 {
		existingKey(o, "Id", s.ID, s == SupplyPoint{ID: s.ID})
		return
	}
	o.requiredText("PLZ", s.Postcode, MaxPostcode)
	o.requiredText("Ort", s.City, MaxCity)
	o.text("Ortsteil", s.District, MaxDistrict)
	o.requiredText("Strasse", s.Street, MaxStreet)
	o.requiredText("Hausnummer", s.HouseNumber, MaxSupplyPointHouseNumber)
}

// Owner (Eigentuemer) is a person and one of their addresses. Both are required.
type Owner struct {
	PIN       int64 // PIN
	AddressID int64 // AnschriftId, which no operation returns
}

func (owner Owner) encode(o *object) {
	o.require("PIN", owner.PIN != 0)
	o.integer("PIN", owner.PIN)
	o.require("AnschriftId", owner.AddressID != 0)
	o.integer("AnschriftId", owner.AddressID)
}

// SetOwner sets or replaces a supply point's owner (POST Abnahmestelle/{id}/Eigentuemer).
func (c *Client) SetOwner(ctx context.Context, supplyPoint int64, owner Owner) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "SetOwner", method: http.MethodPost, path: ownerPath(b, supplyPoint), builder: b,
		mediaType: mediaType("eigentuemer"), body: b.object("", owner.encode), fallback: done,
	})
}

// RemoveOwner removes a supply point's owner, if it has one (DELETE Abnahmestelle/{id}/Eigentuemer).
func (c *Client) RemoveOwner(ctx context.Context, supplyPoint int64) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "RemoveOwner", method: http.MethodDelete, path: ownerPath(b, supplyPoint), builder: b, fallback: done,
	})
}

func ownerPath(b *builder, supplyPoint int64) string {
	return "/Abnahmestelle/" + b.id("Abnahmestelle", supplyPoint) + "/Eigentuemer"
}
