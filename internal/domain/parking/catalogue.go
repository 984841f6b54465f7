package parking

import (
	"context"
	"slices"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgNotOffered = value.NewMessage("parking.notOffered", "This profile is not offered online.", "Dieses Profil wird online nicht angeboten.")

// Profile is a usage profile: where and when its consumers park, and at what price.
type Profile struct {
	Number      int     `json:"number"`
	Name        string  `json:"name"`
	Description *string `json:"description"`
}

// ProfileVersion is a profile's settings for a period.
type ProfileVersion struct {
	ValidFrom        *time.Time        `json:"validFrom"`
	ValidUntil       *time.Time        `json:"validUntil"`
	MaxCount         *int              `json:"maxCount"`
	FlatFee          *value.Money      `json:"flatFee"`
	VATType          *string           `json:"vatType"`
	BestPriceMinimum *value.Money      `json:"bestPriceMinimum"`
	BestPriceMaximum *value.Money      `json:"bestPriceMaximum"`
	Facilities       []ProfileFacility `json:"facilities"`
}

// ProfileFacility is what a profile's version allows in one car park.
type ProfileFacility struct {
	FacilityNumber int  `json:"facilityNumber"`
	TimeProfile    *int `json:"timeProfile"`
	Admittance     *int `json:"admittance"`
	RateWithin     *int `json:"rateWithin"`
	RateOutside    *int `json:"rateOutside"`
	CountReserved  bool `json:"countReserved"`
}

// Template supplies the default values of a new contract or consumer.
type Template struct {
	Number int
	Name   string
}

// System is the entervo installation. Only staff can obtain one, so its methods do no access check.
type System struct{ client *entervo.Client }

// System returns the installation. Each of its methods makes one call to entervo.
func (s *Service) System(caller auth.Caller) (*System, error) {
	if err := s.authorize(caller, staff...); err != nil {
		return nil, err
	}
	return &System{s.client}, nil
}

// Version returns the web service's version.
func (s *System) Version(ctx context.Context) (*string, error) {
	version, err := s.client.GetVersion(ctx)
	return &version, err
}

// Resources lists the resources that the web service offers.
func (s *System) Resources(ctx context.Context) ([]string, error) { return s.client.ListResources(ctx) }

// ContractTemplates lists the templates for contracts.
func (s *System) ContractTemplates(ctx context.Context) ([]Template, error) {
	return templatesOf(s.client.ListContractTemplates(ctx))
}

// ConsumerTemplates lists the templates for consumers.
func (s *System) ConsumerTemplates(ctx context.Context) ([]Template, error) {
	return templatesOf(s.client.ListConsumerTemplates(ctx))
}

func templatesOf(templates []entervo.Template, err error) ([]Template, error) {
	return mapSlice(templates, func(t entervo.Template) Template { return Template{t.ID, t.Name} }), err
}

// Profiles lists the usage profiles. A customer gets only those offered online.
func (s *Service) Profiles(ctx context.Context, caller auth.Caller, onlineOnly bool) ([]*Profile, error) {
	if err := s.authorize(caller, auth.Customer, auth.Analyst, auth.Agent); err != nil {
		return nil, err
	}
	cached, err := s.profiles.Get(ctx, onlineOnly || !caller.IsStaff())
	return cached.Value, err
}

// Versions returns the cache reference to a profile's versions.
func (s *Service) Versions(p *Profile) cache.Ref[int, []*ProfileVersion] {
	return s.versions.Ref(p.Number)
}

func profileOf(p entervo.Profile) *Profile { return &Profile{p.ID, p.Name, value.OrNil(p.Description)} }

func (s *Service) fetchProfiles(ctx context.Context, onlineOnly bool) ([]*Profile, error) {
	profiles, err := s.client.ListProfiles(ctx, entervo.ProfileFilter{OnlineAvailable: value.OrNil(onlineOnly)})
	return mapSlice(profiles, profileOf), err
}

func (s *Service) fetchVersions(ctx context.Context, number int) ([]*ProfileVersion, error) {
	detail, err := ignoreNotFound(s.client.GetProfile(ctx, number))
	return mapSlice(value.OrZero(detail).Versions, func(v entervo.ProfileVersion) *ProfileVersion {
		return &ProfileVersion{
			ValidFrom: instantOf(v.ValidFrom), ValidUntil: instantOf(v.ValidUntil), MaxCount: v.MaxCount,
			FlatFee: s.money(v.FlatFee), VATType: value.OrNil(string(v.VATType)),
			BestPriceMinimum: s.money(v.BestPriceMin), BestPriceMaximum: s.money(v.BestPriceMax),
			Facilities: mapSlice(v.Facilities, func(f entervo.ProfileFacility) ProfileFacility {
				return ProfileFacility{f.FacilityID, f.TimeProfile, f.Admittance, f.RateWithin, f.RateOutside, f.CountReserved}
			}),
		}
	}), err
}

// checkOffered lets a customer choose only among the profiles that are offered online.
func (s *Service) checkOffered(ctx context.Context, op *operation.Operation, profile *int) error {
	if profile == nil || op.RequestedAs != auth.Customer {
		return nil
	}
	offered, err := s.fetchProfiles(ctx, true)
	if err == nil && !slices.ContainsFunc(offered, func(p *Profile) bool { return p.Number == *profile }) {
		return value.Refuse(value.Invalid, "profileNumber", msgNotOffered)
	}
	return err
}
