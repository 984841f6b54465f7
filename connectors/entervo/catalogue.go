package entervo

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/beevik/etree"
)

// Profile is a usage profile: where and when its consumers park, and at what price.
type Profile struct {
	ID          int    `wire:"id"`
	Name        string `wire:"name"`
	Description string `wire:"description"`
}

// ProfileDetail is a usage profile with its versions.
type ProfileDetail struct {
	Profile  `wire:"usageProfile,key"`
	Versions []ProfileVersion `wire:"usageProfileSettings"`
}

// ProfileVersion is a usage profile's settings for a time.
type ProfileVersion struct {
	ID           int64             `wire:"versionid"`
	ValidFrom    time.Time         `wire:"validFrom"`
	ValidUntil   time.Time         `wire:"validUntil"`
	MaxCount     *int              `wire:"maxCount"`
	FlatFee      *Amount           `wire:"flatrateamount"`
	VATType      VATType           `wire:"flatratevattype|flatratevatttype"`
	BestPrice    *int              `wire:"bestabr"`
	BestPriceMin *Amount           `wire:"bestabrmin"`
	BestPriceMax *Amount           `wire:"bestabrmax"`
	DataField1   string            `wire:"datafield1"`
	DataField2   string            `wire:"datafield2"`
	DataField3   string            `wire:"datafield3"`
	Facilities   []ProfileFacility `wire:"usageProfileFacilities"`
}

// ProfileFacility is what a profile's version allows in one car park.
type ProfileFacility struct {
	FacilityID    int  `wire:"facilityid"`
	TimeProfile   *int `wire:"timeprofile"`
	Admittance    *int `wire:"admittance"`
	RateWithin    *int `wire:"inprofilerate"`
	RateOutside   *int `wire:"outprofilerate"`
	CountReserved bool `wire:"countReserved"`
}

// ProfileFilter narrows a list of usage profiles.
type ProfileFilter struct {
	// OnlineAvailable keeps those that are, or are not, offered online. Nil keeps all.
	OnlineAvailable *bool
}

// Template supplies the values that a new contract or consumer leaves out.
type Template struct {
	ID   int    `wire:"id,key"`
	Name string `wire:"name"`
}

// GetVersion returns the service's version, an opaque text (GET /version).
func (c *Client) GetVersion(ctx context.Context) (string, error) {
	type document struct {
		Version string `wire:"version,key"`
	}
	answer, err := sendForOne[document](ctx, c, plainCall("GetVersion", http.MethodGet, "/version"), nil, "version")
	if err != nil {
		return "", err
	}
	return answer.Version, nil
}

// ListResources lists the names of the service's resources (GET /resources).
func (c *Client) ListResources(ctx context.Context) ([]string, error) {
	var names []string
	err := c.send(ctx, plainCall("ListResources", http.MethodGet, "/resources"), func(root *etree.Element) error {
		if root == nil {
			return nil
		}
		if err := expectRoot(root, "resources"); err != nil {
			return err
		}
		for _, resource := range root.SelectElements("resource") {
			names = append(names, strings.TrimSpace(resource.Text()))
		}
		return nil
	})
	return names, err
}

// ListProfiles lists usage profiles (GET /profiles).
func (c *Client) ListProfiles(ctx context.Context, filter ProfileFilter) ([]Profile, error) {
	call := plainCall("ListProfiles", http.MethodGet, "/profiles")
	call.setFlag("onlineAvailable", filter.OnlineAvailable)
	return sendForList[Profile](ctx, c, call, "usageProfiles", "usageProfile")
}

// GetProfile returns a usage profile with its versions (GET /profiles/{id}/detail).
func (c *Client) GetProfile(ctx context.Context, id int) (*ProfileDetail, error) {
	call := newCall("GetProfile", http.MethodGet, "/profiles/%d/detail", id)
	return sendForOne(ctx, c, call, func(got *ProfileDetail) bool { return got.ID == id }, "usageProfileDetail")
}

// ListContractTemplates lists the templates for contracts (GET /templates/contracts).
func (c *Client) ListContractTemplates(ctx context.Context) ([]Template, error) {
	return sendForList[Template](ctx, c, plainCall("ListContractTemplates", http.MethodGet, "/templates/contracts"), "templates", "template")
}

// ListConsumerTemplates lists the templates for consumers (GET /templates/consumers).
func (c *Client) ListConsumerTemplates(ctx context.Context) ([]Template, error) {
	return sendForList[Template](ctx, c, plainCall("ListConsumerTemplates", http.MethodGet, "/templates/consumers"), "templates", "template")
}
