package mediafinanz

import (
	"context"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors"
)

// The vendor's documented limits.
const (
	// MaxReasonLength is the most characters that Claim.Reason may have.
	MaxReasonLength = 250
	// MoneyDecimals is the most decimals that an amount may have.
	MoneyDecimals = 2
)

// ClaimType says what the debtor owes money for.
type ClaimType int

// The claim types.
const (
	ClaimTypeGoods        ClaimType = 1
	ClaimTypePrepaidGoods ClaimType = 2
	ClaimTypeService      ClaimType = 3
)

// Salutation says how letters address the debtor.
type Salutation string

// The salutations.
const (
	SalutationMr      Salutation = "m"
	SalutationMs      Salutation = "f"
	SalutationCompany Salutation = "c"
	// SalutationUnknown has the vendor guess from the first name.
	SalutationUnknown Salutation = "@"
)

// Claim is a debt to collect (Forderung). Optional fields are left out of the
// request while they have their zero value.
type Claim struct {
	// InvoiceNumber (invoice) is optional. If it is unique, it identifies the claim
	// later, which is the only way to settle a lost answer.
	InvoiceNumber string
	Type          ClaimType
	// Reason lists what was supplied. It is printed in the letter to the debtor.
	Reason string
	// OriginalValue is the principal, without fees.
	OriginalValue decimal.Decimal
	// OverdueFees are the creditor's fees for reminders.
	OverdueFees decimal.Decimal
	// ReturnDebitNoteFees, optional, are the creditor's costs of a returned debit.
	ReturnDebitNoteFees decimal.NullDecimal
	// DateOfOrigin is the day of the delivery or service.
	DateOfOrigin       Date
	DateOfLastReminder Date
	// Note is shown to the vendor's clerks, and cannot be changed later.
	Note string
	// Profile, optional, selects a dunning procedure agreed with the vendor.
	Profile *int
	// Annotation, optional, is a short remark that can be changed later.
	Annotation string
	// ContractDate, optional, is the day on which a running contract was made.
	ContractDate Date
	// OriginalCreditor (originalCreator), optional, names the company from which
	// the claim was assigned or bought.
	OriginalCreditor string
	// CatalogReason, optional, is the main ground of the claim.
	CatalogReason CatalogReason
	// CatalogText, optional, gives the ground for CatalogOther.
	CatalogText string
}

// Address is a debtor's postal address.
type Address struct {
	// CareOf (co) may be empty.
	CareOf string
	// Street includes the house number.
	Street   string
	Postcode string
	City     string
	// Country is an ISO 3166 code of two letters.
	Country string
	// Status (addressStatus), optional, has values agreed with the vendor.
	Status *int
}

// Debtor is who owes a claim (Schuldner).
type Debtor struct {
	// ID, optional, is the debtor's customer number at the creditor.
	ID string
	// Salutation is the vendor's address field. Empty means SalutationUnknown.
	Salutation Salutation
	FirstName  string
	LastName   string
	Company    string
	Address    Address
	Telephone1 string
	Telephone2 string
	// Fax is optional.
	Fax   string
	Email string
	// DateOfBirth is optional.
	DateOfBirth Date
	// DeliveryAddress is optional.
	DeliveryAddress *Address
}

// NewClaimResult is the receipt for an accepted claim.
type NewClaimResult struct {
	// FileNumber is the vendor's key for the claim (Aktenzeichen).
	FileNumber string
	// Info is a hint for the creditor, if there is one.
	Info *string
}

// NewClaim hands a claim over for collection (newClaim). If the vendor rejects
// the data, the refusal's cause is a [*RejectionError].
//
// A repeat may open a second claim. After an unknown outcome, ask
// [Client.GetClaimStatus] by the invoice number instead.
func (c *Client) NewClaim(ctx context.Context, claim Claim, debtor Debtor) (NewClaimResult, error) {
	return call(ctx, c, "newClaim", c.readNewClaimResult, claim.field(), debtor.field())
}

func (c *Client) readNewClaimResult(answer reader) NewClaimResult {
	r := answer.resultRecord("fileNumber", "errorList")
	result := NewClaimResult{FileNumber: r.child("fileNumber").token(), Info: r.child("info").optionalString()}
	// A file number proves that the claim was stored, whatever comes with it.
	if result.FileNumber != "" && result.FileNumber != "0" {
		return result
	}
	rejection := &RejectionError{Errors: tokens[string](r.all("errorList")), Info: r.child("info").string()}
	if len(rejection.Errors) == 0 {
		r.reject("has neither a file number nor an error")
	}
	message := plainText(strings.Join(rejection.Errors, "; "), c.config.licenceKey())
	r.fail(&connectors.Error{Class: connectors.Refused, Message: message, Err: rejection})
	return NewClaimResult{}
}

func (c Claim) field() field {
	return record("claim",
		optionalText("invoice", c.InvoiceNumber),
		integer("type", int(c.Type)).require(c.Type != 0, "is missing"),
		text("reason", c.Reason).require(utf8.RuneCountInString(c.Reason) <= MaxReasonLength,
			fmt.Sprintf("has more than %d characters", MaxReasonLength)),
		money("originalValue", c.OriginalValue),
		money("overdueFees", c.OverdueFees),
		optionalMoney("returnDebitNoteFees", c.ReturnDebitNoteFees),
		date("dateOfOrigin", c.DateOfOrigin),
		date("dateOfLastReminder", c.DateOfLastReminder),
		text("note", c.Note),
		optionalInteger("profile", c.Profile),
		optionalText("annotation", c.Annotation),
		optionalDate("contractDate", c.ContractDate),
		optionalText("originalCreator", c.OriginalCreditor),
		integer("catalogReason", int(c.CatalogReason)).when(c.CatalogReason != 0),
		optionalText("catalogText", c.CatalogText),
	)
}

func (d Debtor) field() field {
	if d.Salutation == "" {
		d.Salutation = SalutationUnknown
	}
	fields := []field{
		optionalText("id", d.ID),
		text("address", string(d.Salutation)),
		text("firstname", d.FirstName),
		text("lastname", d.LastName),
		text("company", d.Company),
	}
	fields = append(fields, d.Address.fields()...)
	fields = append(fields,
		text("telephone1", d.Telephone1),
		text("telephone2", d.Telephone2),
		optionalText("fax", d.Fax),
		text("email", d.Email),
		optionalDate("dateOfBirth", d.DateOfBirth),
	)
	if d.DeliveryAddress != nil {
		fields = append(fields, record("deliveryAddress", d.DeliveryAddress.fields()...))
	}
	return record("debtor", fields...)
}

func (a Address) fields() []field {
	return []field{
		text("co", a.CareOf),
		text("street", a.Street),
		text("postcode", a.Postcode),
		text("city", a.City),
		text("country", a.Country),
		optionalInteger("addressStatus", a.Status),
	}
}
