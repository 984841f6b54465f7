package micropayment

import "context"

// Ping makes a call that changes nothing: it asks for a customer who does not
// exist. connectors.ErrNotFound is the usual answer.
func (c *Client) Ping(ctx context.Context) error {
	_, err := c.GetCustomerParams(ctx, "stadttor-check")
	return err
}
