package micropayment

import (
	"context"
	"errors"
)

// NewRefund is money to pay back to the account that a session debited.
type NewRefund struct {
	SessionID string `json:"sessionId"`
	// Amount is in cents, and required.
	Amount  int64  `json:"amount"`
	PayText string `json:"payText,omitempty"`
}

// RefundSession calls sessionRefund. The vendor returns no id and pays a repeat
// again, so never retry it after an unknown outcome.
func (c *Client) RefundSession(ctx context.Context, refund NewRefund) error {
	r := c.newWrite("sessionRefund")
	r.required("sessionId", refund.SessionID)
	// Without an amount, the vendor would refund all that it has received.
	if refund.Amount == 0 {
		r.reject("amount", errors.New("must be positive"))
	}
	r.positive("amount", refund.Amount)
	r.optional("payText", r.checkLength("payText", r.transliterated("payText", refund.PayText), MaxPayTextLength))
	return send(ctx, c, r)
}
