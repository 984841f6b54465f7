package micropayment

import (
	"context"
	"errors"
	"strconv"
)

// TransactionType says what moved money. The vendor may send others than those listed.
type TransactionType string

const (
	// Booking is the collection of a session's amount.
	Booking TransactionType = "BOOKING"
	// Reversal is a return. Its amount is negative and includes the fee.
	Reversal TransactionType = "REVERSAL"
	// Backpay is a payment, in full or in part, after a return.
	Backpay TransactionType = "BACKPAY"
	// External was booked with CreateTransaction.
	External TransactionType = "EXTERNAL"
	// Refund is money paid back to the payer.
	Refund TransactionType = "REFUND"
	// RefundReversal is a refund that came back.
	RefundReversal TransactionType = "REFUNDREVERSAL"
	// Stop is not documented; other clients treat it as a Refund.
	Stop TransactionType = "STOP"
)

// Transaction is a movement of money within a session.
type Transaction struct {
	ID        string          `json:"transactionId"`
	SessionID string          `json:"sessionId"`
	Date      Timestamp       `json:"date,omitempty"`
	Type      TransactionType `json:"type"`
	// Amount is in cents of the session's currency.
	Amount      int64  `json:"amount"`
	Description string `json:"description,omitempty"`
}

// NewTransaction is a payment or a write-off that happened outside the vendor.
type NewTransaction struct {
	SessionID string `json:"sessionId"`
	// Amount is in cents. A positive one lowers the open amount, a negative one raises it.
	Amount      int64  `json:"amount"`
	Date        Date   `json:"date,omitempty"`
	Description string `json:"description,omitempty"`
}

// CreateTransaction calls transactionCreate. The vendor returns no id and books
// a repeat again, so never retry it after an unknown outcome.
func (c *Client) CreateTransaction(ctx context.Context, transaction NewTransaction) error {
	r := c.newWrite("transactionCreate")
	r.required("sessionId", transaction.SessionID)
	if transaction.Amount == 0 {
		r.reject("amount", errors.New("must not be zero"))
	}
	r.set("amount", strconv.FormatInt(transaction.Amount, 10))
	r.date("date", transaction.Date)
	r.optionalText("description", transaction.Description)
	return send(ctx, c, r)
}

// ListTransactions calls transactionList and returns the ids of a session's transactions.
func (c *Client) ListTransactions(ctx context.Context, sessionID string) ([]string, error) {
	r := c.newRead("transactionList")
	r.required("sessionId", sessionID)
	return call(ctx, c, r, func(m *message) []string { return m.list("transactionIdList") })
}

// GetTransaction calls transactionGet.
func (c *Client) GetTransaction(ctx context.Context, transactionID string) (Transaction, error) {
	r := c.newRead("transactionGet")
	r.required("transactionId", transactionID)
	return call(ctx, c, r, func(m *message) Transaction { return decodeTransaction(m, transactionID) })
}

func decodeTransaction(m *message, id string) Transaction {
	return Transaction{
		ID:          id,
		SessionID:   m.required("sessionId"),
		Date:        Timestamp(m.nullable("date")),
		Type:        TransactionType(m.required("type")),
		Amount:      m.integer("amount"),
		Description: m.text("description"),
	}
}
