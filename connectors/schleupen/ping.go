package schleupen

import (
	"context"

	"github.com/google/uuid"
)

// Ping makes a call that changes nothing: it asks for a task that cannot exist, since
// only statuses can be read. ErrNoStatus is the usual answer.
func (c *Client) Ping(ctx context.Context) error {
	_, err := c.Task(ctx, uuid.NewString())
	return err
}
