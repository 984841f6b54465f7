package credit

import (
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// askAgainAfter is the wait for an entry that was set aside.
const askAgainAfter = 24 * time.Hour

// noteEntries stores the numbers of the entries that are ours. Fetching one may
// mark it as read, so only this note is sure to find it again after a crash.
// Others' entries are left as they are.
func (s *Service) noteEntries(ctx context.Context, lease *event.Lease, query creditreform.MailboxQuery) error {
	for page, err := range s.mailboxPages(ctx, query) {
		if errors.Is(err, errCannotPage) && query.ReferenceNumber == "" {
			return s.noteEachOrder(ctx, lease, query)
		}
		if err == nil && len(page.Items)+len(page.Unreadable) > 0 {
			err = s.updateOrders(ctx, lease, referencesOf(page.Items), func(tx *event.Tx) error {
				return errors.Join(note(tx, page.Items, !query.Unread), setLinesAside(tx, page.Unreadable, !query.Unread))
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// lateMailDays is how long after its monitoring has ended an order is still asked for by itself.
const lateMailDays = 30

// noteEachOrder asks for the orders that can get mail one by one, where others' mail hides the end of the directory.
func (s *Service) noteEachOrder(ctx context.Context, lease *event.Lease, query creditreform.MailboxQuery) error {
	references, err := db.Values[string](s.db.Read(ctx), `SELECT DISTINCT reference_number FROM credit_reports
		WHERE reference_number IS NOT NULL AND (status IN (?, ?) OR monitored_until >= ?)`, Ordered, NotReceived, s.today().AddDays(-lateMailDays))
	if err != nil {
		return err
	}
	return forEach(references, func(reference string) error {
		query.ReferenceNumber = reference
		return s.noteEntries(connectors.WithLowPriority(ctx), lease, query)
	})
}

// note stores the entries that are ours. With wake, it triggers the watcher that fetches them.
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
	entry, err := s.client.MailboxEntry(ctx, noted.entryNumber)
	unreadable, _ := errors.AsType[*connectors.Unreadable](err)
	switch {
	case unreadable != nil:
	case concernsAll(err):
		return err
	case connectors.ClassOf(err) == connectors.Refused:
		unreadable = &connectors.Unreadable{Problem: "the vendor refuses to hand out entry " + noted.entryNumber}
	case err != nil:
		// To the back of the queue, or a few failing entries would open the breaker ahead of all others in every pass.
		return errors.Join(err, lease.UpdateUnlocked(ctx, func(tx *event.Tx) error {
			_, err := noted.postpone(tx, &asked)
			return err
		}))
	case entry.Report.ReferenceNumber != noted.referenceNumber:
		unreadable = errOtherOrder
	}
	return s.updateOrders(ctx, lease, []string{noted.referenceNumber}, func(tx *event.Tx) error {
		if unreadable == nil {
			return noted.store(tx, entry.Report)
		}
		if waiting, err := noted.postpone(tx, new(asked.Add(askAgainAfter))); !waiting {
			return err
		}
		return setAside(tx, entryFeed, noted.entryNumber, noted.referenceNumber, *unreadable)
	})
}

func (e *notedEntry) store(tx *event.Tx, report *creditreform.Report) error {
	if fresh, err := e.postpone(tx, nil); !fresh {
		return err
	}
	if err := entryFeed.Forget(tx, e.entryNumber); err != nil {
		return err
	}
	found, err := withReference(tx, e.referenceNumber)
	if err != nil {
		return err
	}
	if len(found) == 0 { // Its report has moved on or is gone; the directory decides anew.
		return notedEntries.Delete(tx.Tx, db.Where("reference_number = ? AND entry_number = ?", e.referenceNumber, e.entryNumber))
	}
	for _, r := range found {
		if err := Deliver(tx, r, report); err != nil {
			return err
		}
	}
	return nil
}
