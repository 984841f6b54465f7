package mediafinanz

import (
	"context"
	"time"
)

// Batch is what a feed holds. Store its entries, then pass TransactionID to
// [Client.CommitTransaction], also when there are none. Until then the feed
// delivers them again, so the reader must recognise entries that it has seen.
type Batch[T any] struct {
	// TransactionID can be empty only where there are no entries.
	TransactionID string
	Entries       []T
}

// CommitTransaction confirms that a batch is stored, which removes it from its
// feed (commitTransaction). An empty id has nothing to confirm, and is not sent.
func (c *Client) CommitTransaction(ctx context.Context, transactionID string) error {
	if transactionID == "" {
		return nil
	}
	return c.callBool(ctx, "commitTransaction", text("transactionId", transactionID))
}

// StatusChange is a claim's move to a status (ClaimStatusChange).
type StatusChange struct {
	FileNumber    string
	InvoiceNumber string
	Time          time.Time
	Code          StatusCode
	// Text is the vendor's statusName.
	Text string

	ClosingReasonCode        *int
	ClosingReasonExplanation *string
	ClosingReasonNote        *string
}

// GetClaimStatusChanges reads the feed of status changes (getClaimStatusChanges).
// An account's first call returns none: the feed starts there. One unreadable entry fails it.
func (c *Client) GetClaimStatusChanges(ctx context.Context) (Batch[StatusChange], error) {
	return callStrict(ctx, c, "getClaimStatusChanges", readStatusChanges)
}

// ReadStatusChanges is GetClaimStatusChanges, but goes on past an unreadable entry.
func (c *Client) ReadStatusChanges(ctx context.Context) (Delivery[StatusChange], error) {
	return call(ctx, c, "getClaimStatusChanges", readStatusChanges)
}

// ParseStatusChange reads an unreadable entry again. With an error, it returns the values that are readable.
func ParseStatusChange(raw []byte) (StatusChange, error) { return parseEntry(raw, readStatusChange) }

func readStatusChanges(answer reader) Delivery[StatusChange] {
	return readDelivery(answer, "changes", hasAny("fileNumber", "statusCode"), readStatusChange)
}

func readStatusChange(r reader) StatusChange {
	if !r.has("fileNumber") {
		r.reject("has no fileNumber")
	}
	return StatusChange{
		FileNumber:               r.child("fileNumber").required().token(),
		InvoiceNumber:            r.child("invoiceNumber").string(),
		Time:                     r.child("time").time(),
		Code:                     StatusCode(r.child("statusCode").integer()),
		Text:                     r.child("statusName").string(),
		ClosingReasonCode:        r.child("closingReasonCode").optionalInteger(),
		ClosingReasonExplanation: r.child("closingReasonExplanation").optionalString(),
		ClosingReasonNote:        r.child("closingReasonNote").optionalString(),
	}
}

// GetClaimAccountingChanges reads the feed of file numbers whose accounts changed
// (getClaimAccountingChanges); [Client.GetClaimAccountingSummary] tells how. An
// account's first call returns none: the feed starts there. One unreadable entry fails it.
func (c *Client) GetClaimAccountingChanges(ctx context.Context) (Batch[string], error) {
	return callStrict(ctx, c, "getClaimAccountingChanges", readAccountingChanges)
}

// ReadAccountingChanges is GetClaimAccountingChanges, but goes on past an unreadable entry.
func (c *Client) ReadAccountingChanges(ctx context.Context) (Delivery[string], error) {
	return call(ctx, c, "getClaimAccountingChanges", readAccountingChanges)
}

// ParseAccountingChange reads an unreadable entry again.
func ParseAccountingChange(raw []byte) (string, error) { return parseEntry(raw, readAccountingChange) }

func readAccountingChanges(answer reader) Delivery[string] {
	return readDelivery(answer, "fileNumbers", func(e *element) bool { return len(e.children) == 0 }, readAccountingChange)
}

func readAccountingChange(r reader) string {
	number := r.token()
	r.required()
	return number
}

// NewMessage is a message from the vendor about a claim (NewClaimMessage).
type NewMessage struct {
	Time          time.Time
	FileNumber    string
	InvoiceNumber string
	Text          string
}

// GetNewMessages reads the feed of messages from the vendor (getNewMessages). One unreadable entry fails it.
func (c *Client) GetNewMessages(ctx context.Context) (Batch[NewMessage], error) {
	return callStrict(ctx, c, "getNewMessages", readNewMessages)
}

// ReadNewMessages is GetNewMessages, but goes on past an unreadable entry.
func (c *Client) ReadNewMessages(ctx context.Context) (Delivery[NewMessage], error) {
	return call(ctx, c, "getNewMessages", readNewMessages)
}

// ParseNewMessage reads an unreadable entry again. With an error, it returns the values that are readable.
func ParseNewMessage(raw []byte) (NewMessage, error) { return parseEntry(raw, readNewMessage) }

func readNewMessages(answer reader) Delivery[NewMessage] {
	return readDelivery(answer, "messages", hasAny("fileNumber", "text"), readNewMessage)
}

func readNewMessage(r reader) NewMessage {
	if !r.has("fileNumber") {
		r.reject("has no fileNumber")
	}
	return NewMessage{
		Time:          r.child("time").time(),
		FileNumber:    r.child("fileNumber").token(),
		InvoiceNumber: r.child("invoiceNumber").string(),
		Text:          r.child("text").string(),
	}
}
