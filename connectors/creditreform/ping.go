package creditreform

import "context"

// Ping makes a call that changes nothing: it logs on. A wrong password counts towards locking the account.
func (c *Client) Ping(ctx context.Context) error {
	_, err := c.Logon(ctx)
	return err
}
