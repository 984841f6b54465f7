package claim

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// MessageInput is a message to mediaFinanz's clerks.
type MessageInput struct {
	ClaimID value.ID
	Text    string
}

// SendMessage writes to mediaFinanz about a claim.
func (s *Service) SendMessage(ctx context.Context, caller auth.Caller, in MessageInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "sendClaimMessage", Key: key, Input: in}
	return s.change(ctx, request, in.ClaimID, func(_ *event.Tx, c *Claim) (operation.Plan, error) {
		check := value.NewCheck()
		check.Text("text", in.Text, maxText)
		return planAction(c, check, staffOnly(s.message.Step(words{in.Text})))
	})
}

// messageAction is repeated where the claim's messages lack it; at worst a clerk reads it twice.
func (s *Service) messageAction() action[words] {
	return action[words]{
		function:   "sendMessage",
		repeatable: true,
		send:       func(ctx context.Context, to target, w words) error { return s.client.SendMessage(ctx, to.at, w.Text) },
		lookUp:     s.lookUpMessage,
		apply: func(tx *event.Tx, c *Claim, w words) error {
			announce(tx, c, true)
			return tx.Exec(`INSERT INTO claim_sent_messages (claim_id, digest, times) VALUES (?, ?, 1)
				ON CONFLICT (claim_id, digest) DO UPDATE SET times = claim_sent_messages.times + 1`, c.ID, digest(w.Text))
		},
	}
}

// lookUpMessage finds a message if mediaFinanz has its text more often than it has confirmed it.
func (s *Service) lookUpMessage(ctx context.Context, to target, w words) (operation.Verdict, error) {
	wanted := digest(w.Text)
	confirmed, err := db.Value[int](s.db.Read(ctx), `SELECT times FROM claim_sent_messages WHERE claim_id = ? AND digest = ?`, to.claimID, wanted)
	if err != nil {
		return operation.Undecided, err
	}
	messages, err := s.client.GetMessageHistory(ctx, to.at)
	held := 0
	for _, m := range messages {
		if digest(m.Text) == wanted {
			held++
		}
	}
	if held > confirmed {
		return operation.Done, nil
	}
	return operation.NotFound, err
}

// digest ignores how a text is spaced, which XML and the vendor may change.
func digest(text string) string {
	sum := sha256.Sum256([]byte(strings.Join(strings.Fields(text), " ")))
	return hex.EncodeToString(sum[:16])
}
