package mediafinanz

import (
	"context"
	"time"
)

// Message is a message about a claim, to or from the vendor (ClaimMessage).
type Message struct {
	Time    time.Time
	Subject string
	Sender  string
	Text    string
}

// SendMessage writes to the vendor's clerks about a claim (sendMessage).
func (c *Client) SendMessage(ctx context.Context, claim ClaimIdentifier, message string) error {
	return c.callBool(ctx, "sendMessage", claim.field(), requiredText("message", message))
}

// GetMessageHistory returns all messages about a claim (getMessageHistory).
func (c *Client) GetMessageHistory(ctx context.Context, claim ClaimIdentifier) ([]Message, error) {
	return call(ctx, c, "getMessageHistory", readMessages, claim.field())
}

func readMessages(answer reader) []Message {
	return records(answer.all(""), "text", func(r reader) Message {
		return Message{
			Time:    r.child("time").time(),
			Subject: r.child("subject").string(),
			Sender:  r.child("sender").string(),
			Text:    r.child("text").string(),
		}
	})
}
