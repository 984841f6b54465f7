package micropayment

import "context"

// ReturnReason says why a bank returned a debit.
type ReturnReason string

// The reasons that ReverseTest can give.
const (
	ReasonUnspecified    ReturnReason = "UNSPECIFIED"
	ReasonAccountExpired ReturnReason = "ACCOUNT_EXPIRED"
	ReasonAccountWrong   ReturnReason = "ACCOUNT_WRONG"
	ReasonNotAuthorised  ReturnReason = "NOT_AUTHORIZED"
	ReasonContradicted   ReturnReason = "CONTRADICTED"
	ReasonUnknown        ReturnReason = "UNKNOWN"
)

// Return describes a simulated return. It is all optional, and must be empty in
// the classic generation.
type Return struct {
	// Code is the bank's key, such as 9055 for an objection.
	Code   string       `json:"reverseCode,omitempty"`
	Reason ReturnReason `json:"reverseReason,omitempty"`
}

// ResetTest calls resetTest, which deletes all of the account's test data.
// Like the other test functions it gives ErrTestOnly in ModeLive.
func (c *Client) ResetTest(ctx context.Context) error {
	return send(ctx, c, c.newTestCall("resetTest"))
}

// ChargeTest calls sessionChargeTest, which collects every approved test
// session of the account, and returns how many there were.
func (c *Client) ChargeTest(ctx context.Context) (int, error) {
	return call(ctx, c, c.newTestCall("sessionChargeTest"), func(m *message) int { return int(m.integer("count")) })
}

// ReverseTest calls sessionReverseTest, which returns a debit. The result is
// the cents returned, fee included, with whatever sign the vendor gives them;
// early versions give none.
func (c *Client) ReverseTest(ctx context.Context, sessionID string, why Return) (*int64, error) {
	r := c.newTestCall("sessionReverseTest")
	r.required("sessionId", sessionID)
	r.sepaOnly(func() {
		r.optional("reverseCode", why.Code)
		r.optional("reverseReason", string(why.Reason))
	})
	return call(ctx, c, r, func(m *message) *int64 { return m.optionalInteger("amount") })
}

// RechargeTest calls sessionRechargeTest, which pays amount cents towards a
// returned debit, or all that is open for 0. It returns the cents booked.
func (c *Client) RechargeTest(ctx context.Context, sessionID string, amount int64) (int64, error) {
	r := c.newTestCall("sessionRechargeTest")
	r.required("sessionId", sessionID)
	r.positive("amount", amount)
	return call(ctx, c, r, func(m *message) int64 { return m.integer("amount") })
}
