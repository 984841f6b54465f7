package claim

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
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
	return s.submitForClaim(ctx, request, in.ClaimID, func(_ *event.Tx, c *Claim) (operation.Plan, error) {
		check := value.NewCheck()
		check.Text("text", in.Text, maxText)
		return planWrite(c, check, staffOnly(s.message.Step(textInput{in.Text})))
	})
}

// messageKind declares the write of a message. It is repeated if the claim's messages lack
// it; at worst a clerk reads it twice.
func (s *Service) messageKind() *operation.Kind[textInput, struct{}] {
	return &operation.Kind[textInput, struct{}]{
		Name:   "mediafinanz.sendMessage",
		Vendor: value.MediaFinanz,
		Send: sendToClaim(s, func(ctx context.Context, id mediafinanz.ClaimIdentifier, in textInput) error {
			return s.client.SendMessage(ctx, id, in.Text)
		}),
		LookUp:     s.lookUpMessage,
		Repeatable: true,
		Apply: func(tx *event.Tx, w *textWrite) error {
			c, err := claims.Get(tx, w.Op.SubjectID)
			if err != nil {
				return err
			}
			emitUpdate(tx, c, true)
			return tx.Exec(`INSERT INTO claim_sent_messages (claim_id, digest, times) VALUES (?, ?, 1)
				ON CONFLICT (claim_id, digest) DO UPDATE SET times = claim_sent_messages.times + 1`, c.ID, digest(w.In.Text))
		},
	}
}

// lookUpMessage finds a message if mediaFinanz has more copies of its text than were confirmed to us.
func (s *Service) lookUpMessage(ctx context.Context, w *textWrite) (operation.Verdict, error) {
	id, err := s.identifierOf(ctx, w.Op)
	if err != nil {
		return operation.Undecided, err
	}
	wanted := digest(w.In.Text)
	confirmed, err := db.Value[int](s.db.Read(ctx), `SELECT times FROM claim_sent_messages WHERE claim_id = ? AND digest = ?`, w.Op.SubjectID, wanted)
	if err != nil {
		return operation.Undecided, err
	}
	messages, err := s.client.GetMessageHistory(ctx, id)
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

// digest hashes a text, ignoring white space, which XML and the vendor may change.
func digest(text string) string {
	sum := sha256.Sum256([]byte(strings.Join(strings.Fields(text), " ")))
	return hex.EncodeToString(sum[:16])
}
