package claim

import (
	"context"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// InboxMessage is a message that mediaFinanz's feed delivered.
type InboxMessage struct {
	FileNumber    *string
	InvoiceNumber *string
	At            time.Time
	Text          string

	// id is made from the content, so that a repeat has the same.
	id string
}

var inbox = db.NewTable("claim_inbox", func(m *InboxMessage) []db.Column {
	return []db.Column{
		db.Col("id", &m.id),
		db.Col("file_number", &m.FileNumber),
		db.Col("invoice_number", &m.InvoiceNumber),
		db.Col("at", &m.At),
		db.Col("text", &m.Text),
	}
})

// Inbox returns mediaFinanz's messages about all claims, newest first. Only staff see any.
func (s *Service) Inbox(ctx context.Context, caller auth.Caller, page value.Page) (*value.Connection[*InboxMessage], error) {
	found, err := inbox.Page(ctx, s.db, s.ifConfigured(caller.StaffOnly()), db.Desc("at"), page)
	if err != nil {
		return nil, err
	}
	for _, m := range found.Nodes {
		maskFor(caller, &m.Text)
	}
	return found, nil
}

func storeMessage(tx *event.Tx, m mediafinanz.NewMessage) error {
	id := digest(fmt.Sprintf("%q %q %d %s", m.FileNumber, m.InvoiceNumber, m.Time.UnixMicro(), m.Text))
	if repeat, err := inbox.Find(tx, db.Eq("id", id)); repeat != nil || err != nil {
		return err
	}
	err := inbox.Insert(tx.Tx, &InboxMessage{value.OrNil(m.FileNumber), value.OrNil(m.InvoiceNumber), m.Time, m.Text, id})
	if err != nil || m.FileNumber == "" {
		return err
	}
	c, err := claims.Find(tx, db.Eq("file_number", m.FileNumber))
	if err != nil {
		return err
	}
	if c == nil {
		return updateUnlinked(tx, m.FileNumber, m.InvoiceNumber, func(*Standing) {})
	}
	tx.Invalidate(cacheTag(c.ID))
	emitUpdate(tx, c, true)
	return nil
}
