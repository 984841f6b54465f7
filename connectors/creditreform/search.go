package creditreform

import (
	"cmp"
	"context"
)

// SearchRequest holds the criteria of a company search. Country is required;
// which others are depends on it.
type SearchRequest struct {
	// Type defaults to SearchStandard.
	Type string
	// IdentificationNumber may also be the ten-digit Crefonummer.
	IdentificationNumber string
	CompanyName          string
	Street               string
	HouseNumber          string
	HouseNumberAffix     string
	Postcode             string
	City                 string
	Country              string
	LegalForm            string
	DiallingCode         string
	PhoneNumber          string
	Email                string
	Website              string
	RegisterType         string
	RegisterID           string
	VATID                string
}

// SearchResult holds the companies found.
type SearchResult struct {
	Hits []Hit `xml:"hit"`
	// More says that there are further hits, which only a narrower search shows.
	More bool `xml:"morehits"`
}

// Hit is a company found. Its flags are nil where the vendor does not say.
type Hit struct {
	IdentificationNumber string `xml:"identificationnumber"`
	CompanyName          string `xml:"companyname"`
	TradeName            string `xml:"tradename"`
	Alias                string `xml:"alias"`
	Address
	LegalForm             Key   `xml:"legalform"`
	OperationalStatus     Key   `xml:"operationalstatus"`
	ReportAvailable       *bool `xml:"reportavailable"`
	ReportCompanyName     *bool `xml:"reportcompanyname"`
	ReportAddress         *bool `xml:"reportaddress"`
	AdditionalInformation *bool `xml:"additionalinformation"`
}

// Search (search) looks for companies. Finding none is not an error.
func (c *Client) Search(ctx context.Context, request SearchRequest) (*SearchResult, error) {
	return do(ctx, c, call{op: "search", body: func(f *requestWriter) {
		f.required("searchtype", cmp.Or(request.Type, SearchStandard))
		f.optional("identificationnumber", request.IdentificationNumber)
		f.optional("companyname", request.CompanyName)
		f.optional("street", request.Street)
		f.optional("housenumber", request.HouseNumber)
		f.optional("housenumberaffix", request.HouseNumberAffix)
		f.optional("postcode", request.Postcode)
		f.optional("city", request.City)
		f.required("country", request.Country)
		f.optional("legalform", request.LegalForm)
		if request.DiallingCode != "" || request.PhoneNumber != "" {
			f.group("phone", func() {
				f.optional("diallingcode", request.DiallingCode)
				f.optional("phonenumber", request.PhoneNumber)
			})
		}
		f.optional("email", request.Email)
		f.optional("website", request.Website)
		f.optional("registertype", request.RegisterType)
		f.optional("registerid", request.RegisterID)
		f.optional("vatid", request.VATID)
	}}, func(r *parsedResponse) (*SearchResult, error) { return readBody[SearchResult](r) })
}
