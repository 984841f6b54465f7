package entervo

import "context"

// Ping makes a call that changes nothing: it lists the contract templates.
func (c *Client) Ping(ctx context.Context) error {
	_, err := c.ListContractTemplates(ctx)
	return err
}
