package entervo

import (
	"context"
	"net/http"
)

// FreeFacility is a car park that a contract may use free of charge for a time.
// The feature is optional; where it is off, calls get CodeFreeFacilitiesOff.
type FreeFacility struct {
	ValidFrom  Date `wire:"xValidFrom,always"`
	ValidUntil Date `wire:"xValidUntil,always"`
	FacilityID int  `wire:"facilityid,always,in=1..65535"`
}

// ListFreeFacilities lists a contract's free facilities
// (GET /contracts/{id}/freefacilities).
func (c *Client) ListFreeFacilities(ctx context.Context, contractID int) ([]FreeFacility, error) {
	call := newCall("ListFreeFacilities", http.MethodGet, "/contracts/%d/freefacilities", contractID)
	return sendForList[FreeFacility](ctx, c, call, "contractFreeFacilities", "contractFreeFacility")
}

// AddFreeFacilities adds free facilities (POST /contracts/{id}/freefacilities).
// With several, an error about one of them is Unknown, not Refused.
func (c *Client) AddFreeFacilities(ctx context.Context, contractID int, facilities []FreeFacility) error {
	call := newCall("AddFreeFacilities", http.MethodPost, "/contracts/%d/freefacilities", contractID)
	root := call.rowsDocument("contractFreeFacilities", "facilities", len(facilities))
	for i, facility := range facilities {
		encode(call.rowEncoder("facilities", i), root.CreateElement("contractFreeFacility"), facility)
	}
	return c.send(ctx, call, nil)
}

// DeleteFreeFacilities removes all that are valid from today on; entervo cannot
// remove just one (DELETE /contracts/{id}/freefacilities).
func (c *Client) DeleteFreeFacilities(ctx context.Context, contractID int) error {
	return c.send(ctx, newCall("DeleteFreeFacilities", http.MethodDelete, "/contracts/%d/freefacilities", contractID), nil)
}
