package claim

import "github.com/stadttor/stadttor/connectors/mediafinanz"

// Kind is what a debt is for.
type Kind string

// The kinds.
const (
	KindGoods        Kind = "GOODS"
	KindPrepaidGoods Kind = "PREPAID_GOODS"
	KindService      Kind = "SERVICE"
)

var claimTypes = map[Kind]mediafinanz.ClaimType{
	KindGoods:        mediafinanz.ClaimTypeGoods,
	KindPrepaidGoods: mediafinanz.ClaimTypePrepaidGoods,
	KindService:      mediafinanz.ClaimTypeService,
}

// Ground is a claim's main ground in mediaFinanz's catalogue.
type Ground string

// OtherGround is the one that takes a text.
const OtherGround Ground = "OTHER"

var catalogue = map[Ground]mediafinanz.CatalogReason{
	"NEWSPAPER_ADVERTISING": mediafinanz.CatalogNewspaperAdvertising,
	"MEDICAL_TREATMENT":     mediafinanz.CatalogMedicalTreatment,
	"CONSULTING":            mediafinanz.CatalogConsulting,
	"SERVICE":               mediafinanz.CatalogService,
	"IT_SERVICES":           mediafinanz.CatalogITServices,
	"PENALTY_FARE":          mediafinanz.CatalogPenaltyFare,
	"FREIGHT":               mediafinanz.CatalogFreight,
	"AGENCY_SERVICES":       mediafinanz.CatalogAgencyServices,
	"CRAFTWORK":             mediafinanz.CatalogCraftwork,
	"HOTEL":                 mediafinanz.CatalogHotel,
	"CHILDCARE":             mediafinanz.CatalogChildcare,
	"PATIENT_TRANSPORT":     mediafinanz.CatalogPatientTransport,
	"COURSE_FEES":           mediafinanz.CatalogCourseFees,
	"BROKERAGE":             mediafinanz.CatalogBrokerage,
	"RENT":                  mediafinanz.CatalogRent,
	"MEMBERSHIP":            mediafinanz.CatalogMembership,
	"LEGAL_FEES":            mediafinanz.CatalogLegalFees,
	"TRAVEL":                mediafinanz.CatalogTravel,
	"REPAIR":                mediafinanz.CatalogRepair,
	"SERVER_RENT":           mediafinanz.CatalogServerRent,
	"TAX_ADVICE":            mediafinanz.CatalogTaxAdvice,
	"TRANSPORT":             mediafinanz.CatalogTransport,
	"TELECOMMUNICATIONS":    mediafinanz.CatalogTelecommunications,
	"VETERINARY_TREATMENT":  mediafinanz.CatalogVeterinaryTreatment,
	"TUITION":               mediafinanz.CatalogTuition,
	"INTERMEDIATION":        mediafinanz.CatalogIntermediation,
	"GOODS":                 mediafinanz.CatalogGoods,
	"PREPAID_GOODS":         mediafinanz.CatalogPrepaidGoods,
	"WEB_HOSTING":           mediafinanz.CatalogWebHosting,
	"DENTAL_TREATMENT":      mediafinanz.CatalogDentalTreatment,
	OtherGround:             mediafinanz.CatalogOther,
}
