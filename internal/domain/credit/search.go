package credit

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// SearchInput holds the criteria of a company search.
type SearchInput struct {
	Country                               string
	Exact                                 bool
	IdentificationNumber, Name, LegalForm *string
	Street, HouseNumber, PostalCode, City *string
	DiallingCode, PhoneNumber             *string
	Email, Website                        *string
	RegisterType, RegisterID, VatID       *string
}

// SearchResult holds the companies found, or why the search was refused.
type SearchResult struct {
	Companies  []*Company
	More       bool
	UserErrors []value.UserError
}

// Company is a company in Creditreform's files.
type Company struct {
	IdentificationNumber, Name string
	TradeName, Alias           *string
	Address                    Address
	LegalForm, Status          *Key
	ReportAvailable            *bool
	// PersonID is whom the number is linked to, if anyone.
	PersonID value.ID
}

var (
	countryForm = regexp.MustCompile(`^[A-Z]{2}$`)

	msgCountry     = value.NewMessage("credit.country", "Give the country as a two-letter code in capitals, such as DE.", "Bitte das Land mit zwei Großbuchstaben angeben, etwa DE.")
	msgNoCriterion = value.NewMessage("credit.noCriterion", "Give something to search for.", "Bitte ein Suchkriterium angeben.")
)

// Search looks for companies. It buys nothing.
func (s *Service) Search(ctx context.Context, caller auth.Caller, in SearchInput) (*SearchResult, error) {
	if err := s.authorize(caller, auth.Analyst, auth.Agent); err != nil {
		return nil, err
	}
	request, err := in.request()
	if refusal, ok := errors.AsType[value.UserErrors](err); ok {
		return &SearchResult{UserErrors: refusal}, nil
	}
	found, err := s.client.Search(ctx, request)
	if failure, ok := errors.AsType[*connectors.Error](err); ok && failure.Class == connectors.Refused {
		return &SearchResult{UserErrors: value.RejectedBy(value.Creditreform, failure.Code, failure.Message)}, nil
	}
	if err != nil {
		return nil, err
	}
	result := &SearchResult{More: found.More}
	for _, hit := range found.Hits {
		owner, err := person.WithKey(s.db.Read(ctx), value.Creditreform, hit.IdentificationNumber)
		if err != nil {
			return nil, err
		}
		result.Companies = append(result.Companies, &Company{
			IdentificationNumber: hit.IdentificationNumber, Name: hit.CompanyName, TradeName: value.OrNil(hit.TradeName), Alias: value.OrNil(hit.Alias),
			Address: addressOf(hit.Address), LegalForm: keyOf(hit.LegalForm), Status: keyOf(hit.OperationalStatus),
			ReportAvailable: hit.ReportAvailable, PersonID: owner,
		})
	}
	return result, nil
}

// request converts the criteria. It checks the limits of the home countries, and leaves others to the vendor.
func (in SearchInput) request() (creditreform.SearchRequest, error) {
	check, given := value.NewCheck(), false
	text := func(field string, criterion *string, limit int) string {
		if !slices.Contains(homeCountries, in.Country) {
			limit = maxFreeText
		}
		trimmed := strings.TrimSpace(value.OrZero(criterion))
		check.OptionalText(field, &trimmed, limit)
		given = given || trimmed != ""
		return trimmed
	}
	digits, affix := splitHouseNumber(value.OrZero(in.HouseNumber))
	request := creditreform.SearchRequest{
		Country:              in.Country,
		IdentificationNumber: text("identificationNumber", in.IdentificationNumber, creditreform.MaxIdentificationNumber),
		CompanyName:          text("name", in.Name, creditreform.MaxCompanyName),
		LegalForm:            text("legalForm", in.LegalForm, maxFreeText),
		Street:               text("street", in.Street, creditreform.MaxSearchStreet),
		HouseNumber:          text("houseNumber", &digits, creditreform.MaxHouseNumber),
		HouseNumberAffix:     text("houseNumber", &affix, creditreform.MaxHouseNumberAffix),
		Postcode:             text("postalCode", in.PostalCode, postalCodeLength(in.Country)),
		City:                 text("city", in.City, creditreform.MaxCity),
		DiallingCode:         text("diallingCode", in.DiallingCode, creditreform.MaxDiallingCode),
		PhoneNumber:          text("phoneNumber", in.PhoneNumber, creditreform.MaxPhoneNumber),
		Email:                text("email", in.Email, creditreform.MaxEmail),
		Website:              text("website", in.Website, creditreform.MaxWebsite),
		RegisterType:         text("registerType", in.RegisterType, maxFreeText),
		RegisterID:           text("registerId", in.RegisterID, creditreform.MaxRegisterID),
		VATID:                text("vatId", in.VatID, maxFreeText),
	}
	if in.Exact {
		request.Type = creditreform.SearchExact
	}
	check.That(countryForm.MatchString(in.Country), "country", msgCountry)
	if !given {
		check.Fail(value.Required, "name", msgNoCriterion)
	}
	return request, check.Err()
}
