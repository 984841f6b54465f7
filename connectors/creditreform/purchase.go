package creditreform

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"
)

// ReportRequest buys a product on a known company. The first three fields are required.
type ReportRequest struct {
	IdentificationNumber string
	LegitimateInterest   string
	Product              string
	// Language is de, en, fr or it. Default Config.Language.
	Language string
	// CustomerReference is the caller's own label, repeated on every delivery.
	CustomerReference string
	// Monitoring, if set, also buys extended monitoring.
	Monitoring *MonitoringOption
	// SolvencyIndexThreshold is for ProductECrefo, which requires it.
	SolvencyIndexThreshold int
	// TransactionReference labels this one message. It does not guard against a repeat.
	TransactionReference string
}

// Report (report) buys a report and returns it. If none is available, the refusal has CodeOrderRequired.
//
// A repeat may be charged again. In Germany, Austria and Luxembourg, repeating a product that can be
// monitored on the same day returns the first purchase's reference number and monitoring.
func (c *Client) Report(ctx context.Context, request ReportRequest) (*Report, error) {
	return do(ctx, c, call{op: "report", write: true, transaction: request.TransactionReference, body: func(f *requestWriter) {
		f.required("identificationnumber", request.IdentificationNumber)
		f.required("legitimateinterest", request.LegitimateInterest)
		f.required("reportlanguage", cmp.Or(request.Language, c.config.Language))
		f.required("producttype", request.Product)
		f.optional("customerreference", request.CustomerReference)
		request.Monitoring.write(f)
		f.number("solvencyindexthreshold", request.SolvencyIndexThreshold)
	}}, (*parsedResponse).report)
}

// OrderRequest asks for research into a company or a private person. Product,
// LegitimateInterest, Country and either CompanyName or Surname are required;
// in Germany so are Postcode and City.
type OrderRequest struct {
	Product            string
	LegitimateInterest string
	// Type defaults to OrderNormal.
	Type string
	// Language is de, en, fr or it. Default Config.Language.
	Language             string
	IdentificationNumber string

	CompanyName string
	LegalForm   string

	Surname   string
	FirstName string

	Street           string
	HouseNumber      string
	HouseNumberAffix string
	Postcode         string
	City             string
	Region           string
	Country          string

	// Note is free text for the researcher (orderspecifyingtext).
	Note string
	// CustomerReference is the caller's own label, repeated on every delivery.
	CustomerReference string
	// CreditAmount is the credit in question, with at most two decimals.
	CreditAmount *decimal.Decimal
	// CreditCurrency defaults to EUR.
	CreditCurrency string
	// Monitoring, if set, also buys extended monitoring.
	Monitoring *MonitoringOption
	// TransactionReference labels this one message. It does not guard against a repeat.
	TransactionReference string
}

// Order (order) buys research and returns its reference number. A report, a
// notice of no result or a status reply reaches the mailbox later. A repeat is
// a second order.
func (c *Client) Order(ctx context.Context, request OrderRequest) (referenceNumber string, err error) {
	return do(ctx, c, call{op: "order", write: true, transaction: request.TransactionReference, body: func(f *requestWriter) {
		f.required("producttype", request.Product)
		f.required("ordertype", cmp.Or(request.Type, OrderNormal))
		f.required("legitimateinterest", request.LegitimateInterest)
		f.required("reportlanguage", cmp.Or(request.Language, c.config.Language))
		f.optional("identificationnumber", request.IdentificationNumber)
		request.writeSubject(f)
		f.optional("street", request.Street)
		f.optional("housenumber", request.HouseNumber)
		f.optional("housenumberaffix", request.HouseNumberAffix)
		f.optional("postcode", request.Postcode)
		f.optional("city", request.City)
		f.optional("region", request.Region)
		f.required("country", request.Country)
		f.optional("orderspecifyingtext", request.Note)
		f.optional("customerreference", request.CustomerReference)
		request.writeCredit(f)
		request.Monitoring.write(f)
	}}, func(r *parsedResponse) (string, error) {
		_, err := readBody[struct{}](r, "referencenumber")
		return r.root.text("body", "referencenumber"), err
	})
}

func (r OrderRequest) writeSubject(f *requestWriter) {
	company, person := r.CompanyName != "" || r.LegalForm != "", r.Surname != "" || r.FirstName != ""
	switch {
	case company == person:
		f.reject("company", "or privateperson is required, and not both")
	case company:
		f.group("company", func() {
			f.required("companyname", r.CompanyName)
			f.optional("legalform", r.LegalForm)
		})
	default:
		f.group("privateperson", func() {
			f.required("surname", r.Surname)
			f.optional("firstname", r.FirstName)
		})
	}
}

func (r OrderRequest) writeCredit(f *requestWriter) {
	const name, maxExponent = "creditenquiryamount", 30
	switch amount := r.CreditAmount; {
	case amount == nil:
		f.optional("creditenquirycurrency", r.CreditCurrency)
	case amount.Exponent() > maxExponent || amount.Exponent() < -maxExponent || amount.IsNegative():
		f.reject(name, "is out of range")
	case !amount.Equal(amount.Truncate(2)):
		f.reject(name, "has more than two decimals")
	default:
		f.required(name, amount.String())
		f.required("creditenquirycurrency", cmp.Or(r.CreditCurrency, "EUR"))
	}
}
