package credit

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// askAgainAfter is the wait for an entry that the vendor refuses to hand out.
const askAgainAfter = 24 * time.Hour

// noteEntries stores the numbers of the entries that are ours. Fetching one may
// mark it as read, so only this note is sure to find it again after a crash.
// Others' entries are left as they are.
func (s *Service) noteEntries(ctx context.Context, lease *event.Lease, query creditreform.MailboxQuery) error {
	for page, err := range s.mailboxPages(ctx, query) {
		if err == nil && len(page.Items) > 0 {
			err = lease.Update(ctx, func(tx *event.Tx) error { return note(tx, page.Items, !query.Unread) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// note can wake the mailbox's watcher, for those who are not that watcher.
func note(tx *event.Tx, items []creditreform.MailboxItem, wake bool) error {
	for _, item := range items {
		found, err := reportsOf(tx, item.ProductOrder)
		if err != nil {
			return err
		}
		if len(found) == 0 || item.EntryNumber == "" {
			continue
		}
		added, err := tx.ExecCount(`INSERT INTO credit_mailbox (reference_number, entry_number, due_at) VALUES (?, ?, ?) ON CONFLICT DO NOTHING`,
			item.ReferenceNumber, item.EntryNumber, tx.Now)
		if added > 0 && wake {
			err = tx.Trigger(mailboxWatcher)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

type notedEntry struct {
	referenceNumber, entryNumber string
	dueAt                        *time.Time
}

var notedEntries = db.NewTable("credit_mailbox", func(e *notedEntry) []db.Column {
	return []db.Column{db.Col("entry_number", &e.entryNumber), db.Col("reference_number", &e.referenceNumber), db.Col("due_at", &e.dueAt)}
})

// postpone sets the next try at an entry, or none for nil. It reports false if the entry is stored already.
func (e *notedEntry) postpone(tx *event.Tx, until *time.Time) (bool, error) {
	changed, err := tx.ExecCount(`UPDATE credit_mailbox SET due_at = ? WHERE reference_number = ? AND entry_number = ? AND due_at IS NOT NULL`,
		until, e.referenceNumber, e.entryNumber)
	return changed > 0, err
}

func (s *Service) fetchNoted(ctx context.Context, lease *event.Lease) error {
	due, err := notedEntries.All(s.db.Read(ctx), db.Where("due_at <= ?", s.db.Now()), db.Asc("due_at"))
	if err != nil {
		return err
	}
	return forEach(due, func(noted *notedEntry) error { return s.fetchEntry(ctx, lease, noted) })
}

func (s *Service) fetchEntry(ctx context.Context, lease *event.Lease, noted *notedEntry) error {
	asked := s.db.Now()
	putOff := func(cause error, wait time.Duration) error {
		return errors.Join(cause, lease.Update(ctx, func(tx *event.Tx) error {
			_, err := noted.postpone(tx, new(asked.Add(wait)))
			return err
		}))
	}
	entry, err := s.client.MailboxEntry(ctx, noted.entryNumber)
	switch {
	case concernsAll(err):
		return err
	case connectors.ClassOf(err) == connectors.Refused:
		return putOff(err, askAgainAfter)
	case err != nil:
		// To the back of the queue, or a few unreadable entries would open the breaker ahead of all others in every pass.
		return putOff(err, 0)
	case entry.Report.ReferenceNumber != noted.referenceNumber:
		return putOff(fmt.Errorf("mailbox entry %s is not of the order that the directory named", noted.entryNumber), askAgainAfter)
	}
	return lease.Update(ctx, func(tx *event.Tx) error {
		if fresh, err := noted.postpone(tx, nil); !fresh {
			return err
		}
		found, err := withReference(tx, noted.referenceNumber)
		if err != nil {
			return err
		}
		if len(found) == 0 { // Its report has moved on or is gone; the directory decides anew.
			return notedEntries.Delete(tx.Tx, db.Where("reference_number = ? AND entry_number = ?", noted.referenceNumber, noted.entryNumber))
		}
		for _, r := range found {
			if err := Deliver(tx, r, entry.Report); err != nil {
				return err
			}
		}
		return nil
	})
}
