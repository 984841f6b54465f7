package mediafinanz

import (
	"context"
	"time"
)

// ClaimIdentifier names a claim by exactly one of its fields.
type ClaimIdentifier struct {
	FileNumber string
	// InvoiceNumber (invoice) works only while no second claim has it. So a refusal
	// with [connectors.ErrNotFound] does not prove that no claim has it.
	InvoiceNumber string
}

// ByFileNumber identifies a claim by the vendor's key.
func ByFileNumber(number string) ClaimIdentifier { return ClaimIdentifier{FileNumber: number} }

// ByInvoiceNumber identifies a claim by the invoice number that it was handed over with.
func ByInvoiceNumber(number string) ClaimIdentifier { return ClaimIdentifier{InvoiceNumber: number} }

func (id ClaimIdentifier) field() field {
	return record("claimIdentifier", optionalText("invoice", id.InvoiceNumber), optionalText("fileNumber", id.FileNumber)).
		require((id.InvoiceNumber == "") != (id.FileNumber == ""), "needs either an invoice number or a file number")
}

// ClaimStatus is a claim's current status.
type ClaimStatus struct {
	Code StatusCode
	Text string
	// Details can describe an agreement to pay, for example.
	Details *string
}

// GetClaimStatus returns a claim's status (getClaimStatus). The vendor asks that
// claims are not polled with it: follow [Client.GetClaimStatusChanges] for that.
func (c *Client) GetClaimStatus(ctx context.Context, claim ClaimIdentifier) (ClaimStatus, error) {
	return call(ctx, c, "getClaimStatus", readClaimStatus, claim.field())
}

func readClaimStatus(answer reader) ClaimStatus {
	r := answer.resultRecord("statusCode")
	return ClaimStatus{
		Code:    StatusCode(r.child("statusCode").integer()),
		Text:    r.child("statusText").string(),
		Details: r.child("statusDetails").optionalString(),
	}
}

// HistoryEntry is something that happened to a claim (ClaimHistoryEntry).
type HistoryEntry struct {
	Time    time.Time
	Subject string
	Details *string
}

// GetClaimHistory returns a claim's whole history (getClaimHistory).
func (c *Client) GetClaimHistory(ctx context.Context, claim ClaimIdentifier) ([]HistoryEntry, error) {
	return call(ctx, c, "getClaimHistory", readHistory, claim.field())
}

func readHistory(answer reader) []HistoryEntry {
	return records(answer.all(""), "subject", func(r reader) HistoryEntry {
		return HistoryEntry{
			Time:    r.child("time").time(),
			Subject: r.child("subject").string(),
			Details: r.child("details").optionalString(),
		}
	})
}

// ClaimOption is something that can be done with a claim. The vendor may add more.
type ClaimOption string

// The options. The service has functions only for the first two.
const (
	OptionClose               ClaimOption = "close"
	OptionLongTermObservation ClaimOption = "longTermObservation"
	// OptionAddressIdentification is a search for the debtor's address.
	OptionAddressIdentification ClaimOption = "addressIdentification"
	// OptionFactoring is an offer of the claim for sale.
	OptionFactoring ClaimOption = "factoring"
	// OptionLawyer is a hand-over to a law firm for court proceedings.
	OptionLawyer ClaimOption = "lawyer"
)

// GetClaimOptions returns what can be done with a claim at present (getClaimOptions).
func (c *Client) GetClaimOptions(ctx context.Context, claim ClaimIdentifier) ([]ClaimOption, error) {
	return call(ctx, c, "getClaimOptions", readOptions, claim.field())
}

func readOptions(answer reader) []ClaimOption { return tokens[ClaimOption](answer.all("")) }

// CloseClaim withdraws a claim (closeClaim), which costs a fee once collection has
// begun. If the debtor paid the creditor, use [Client.BookDirectPayment] instead.
func (c *Client) CloseClaim(ctx context.Context, claim ClaimIdentifier) error {
	return c.callBool(ctx, "closeClaim", claim.field())
}

// EnableLongTermObservation moves a claim that has [OptionLongTermObservation]
// into long-term observation (enableLongTermObservation).
func (c *Client) EnableLongTermObservation(ctx context.Context, claim ClaimIdentifier) error {
	return c.callBool(ctx, "enableLongTermObservation", claim.field())
}

// UpdateAnnotation replaces a claim's annotation (updateAnnotation). The vendor
// wants its use agreed beforehand.
func (c *Client) UpdateAnnotation(ctx context.Context, claim ClaimIdentifier, annotation string) error {
	return c.callBool(ctx, "updateAnnotation", claim.field(), text("annotation", annotation))
}
