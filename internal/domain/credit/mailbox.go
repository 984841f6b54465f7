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

// unreadableRetryDelay is the wait before an unreadable entry is fetched again.
const unreadableRetryDelay = 24 * time.Hour

// queueEntries stores the numbers of the mailbox entries that are ours. Fetching one may mark it as read, so only the
// stored number is sure to find it again after a crash. Other users' entries are not touched.
func (s *Service) queueEntries(ctx context.Context, lease *event.Lease, query creditreform.MailboxQuery) error {
	for page, err := range s.mailboxPages(ctx, query) {
		if errors.Is(err, errCannotPage) && query.ReferenceNumber == "" {
			return s.queueEntriesByOrder(ctx, lease, query)
		}
		if err == nil && len(page.Items)+len(page.Unreadable) > 0 {
			err = s.updateOrders(ctx, lease, referencesOf(page.Items), func(tx *event.Tx) error {
				return errors.Join(queueItems(tx, page.Items, !query.Unread), storeUnreadableLines(tx, page.Unreadable, !query.Unread))
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// lateMailDays is how long after the end of its monitoring an order is still queried individually.
const lateMailDays = 30

// queueEntriesByOrder queries each order that can get mail. It is for when other users' mail hides the end of the directory.
func (s *Service) queueEntriesByOrder(ctx context.Context, lease *event.Lease, query creditreform.MailboxQuery) error {
	references, err := db.Values[string](s.db.Read(ctx), `SELECT DISTINCT reference_number FROM credit_reports
		WHERE reference_number IS NOT NULL AND (status IN (?, ?) OR monitored_until >= ?)`, Ordered, NotReceived, s.today().AddDays(-lateMailDays))
	if err != nil {
		return err
	}
	return forEach(references, func(reference string) error {
		query.ReferenceNumber = reference
		return s.queueEntries(connectors.WithLowPriority(ctx), lease, query)
	})
}

// queueItems stores the entries that are ours. With wake, it triggers the watcher that fetches them.
func queueItems(tx *event.Tx, items []creditreform.MailboxItem, wake bool) error {
	for _, item := range items {
		found, err := reportsOfOrder(tx, item.ProductOrder)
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

type queuedEntry struct {
	referenceNumber, entryNumber string
	dueAt                        *time.Time
}

var queuedEntries = db.NewTable("credit_mailbox", func(e *queuedEntry) []db.Column {
	return []db.Column{db.Col("entry_number", &e.entryNumber), db.Col("reference_number", &e.referenceNumber), db.Col("due_at", &e.dueAt)}
})

// postpone sets the next try at an entry, or none for nil. It reports false if the entry is stored already.
func (e *queuedEntry) postpone(tx *event.Tx, until *time.Time) (bool, error) {
	changed, err := tx.ExecCount(`UPDATE credit_mailbox SET due_at = ? WHERE reference_number = ? AND entry_number = ? AND due_at IS NOT NULL`,
		until, e.referenceNumber, e.entryNumber)
	return changed > 0, err
}

func (s *Service) fetchQueued(ctx context.Context, lease *event.Lease) error {
	due, err := queuedEntries.All(s.db.Read(ctx), db.Where("due_at <= ?", s.db.Now()), db.Asc("due_at"))
	if err != nil {
		return err
	}
	return forEach(due, func(queued *queuedEntry) error { return s.fetchEntry(ctx, lease, queued) })
}

func (s *Service) fetchEntry(ctx context.Context, lease *event.Lease, queued *queuedEntry) error {
	readAt := s.db.Now()
	entry, err := s.client.MailboxEntry(ctx, queued.entryNumber)
	unreadable, _ := errors.AsType[*connectors.Unreadable](err)
	switch {
	case unreadable != nil:
	case affectsAllCalls(err):
		return err
	case connectors.ClassOf(err) == connectors.Refused:
		unreadable = &connectors.Unreadable{Problem: "the vendor refuses to hand out entry " + queued.entryNumber}
	case err != nil:
		// Move it to the back of the queue, or a few failing entries would open the breaker before all others in every pass.
		return errors.Join(err, lease.UpdateUnlocked(ctx, func(tx *event.Tx) error {
			_, err := queued.postpone(tx, &readAt)
			return err
		}))
	case entry.Report.ReferenceNumber != queued.referenceNumber:
		unreadable = errOtherOrder
	}
	return s.updateOrders(ctx, lease, []string{queued.referenceNumber}, func(tx *event.Tx) error {
		if unreadable == nil {
			return queued.store(tx, entry.Report)
		}
		if waiting, err := queued.postpone(tx, new(readAt.Add(unreadableRetryDelay))); !waiting {
			return err
		}
		return storeUnreadable(tx, entryFeed, queued.entryNumber, queued.referenceNumber, *unreadable)
	})
}

func (e *queuedEntry) store(tx *event.Tx, report *creditreform.Report) error {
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
	if len(found) == 0 { // Its report has another order or is gone. The next read of the directory decides again.
		return queuedEntries.Delete(tx.Tx, db.Where("reference_number = ? AND entry_number = ?", e.referenceNumber, e.entryNumber))
	}
	for _, r := range found {
		if err := Deliver(tx, r, report); err != nil {
			return err
		}
	}
	return nil
}
