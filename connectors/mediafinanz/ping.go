package mediafinanz

import "context"

// Ping makes a call that changes nothing: it lists the payouts. Reading a feed would open a transaction.
func (c *Client) Ping(ctx context.Context) error {
	_, err := c.GetPayoutList(ctx)
	return err
}
