package claim

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The watchers' names.
const (
	statusFeed     = "mediafinanz.status"
	accountingFeed = "mediafinanz.accounting"
	messageFeed    = "mediafinanz.messages"
	followUp       = "mediafinanz.followUp"
)

// Watchers returns the readers of mediaFinanz's feeds, and the one that follows their news up.
func (s *Service) Watchers() []event.Watcher {
	if s.client == nil {
		return nil
	}
	return []event.Watcher{
		s.catchingUp("status_due", feed(s, statusFeed, s.client.GetClaimStatusChanges, storeStatusChange)),
		s.catchingUp("account_due", feed(s, accountingFeed, s.client.GetClaimAccountingChanges, storeAccountingChange)),
		feed(s, messageFeed, s.client.GetNewMessages, storeMessage),
		{Name: followUp, Every: s.poll, Pass: s.followUp},
	}
}

// feed stores each batch before it commits it, since a committed batch is gone.
func feed[T any](s *Service, name string, read func(context.Context) (mediafinanz.Batch[T], error), store func(*event.Tx, T) error) event.Watcher {
	return event.Watcher{Name: name, FeedOf: value.MediaFinanz, Every: s.poll, Pass: func(ctx context.Context, lease *event.Lease) error {
		for {
			batch, err := read(ctx)
			if err != nil {
				return err
			}
			if len(batch.Entries) == 0 {
				return s.client.CommitTransaction(ctx, batch.TransactionID)
			}
			err = lease.Update(ctx, func(tx *event.Tx) error {
				for _, entry := range batch.Entries {
					if err := store(tx, entry); err != nil {
						return err
					}
				}
				return nil
			})
			if err != nil {
				return err
			}
			if err := s.client.CommitTransaction(ctx, batch.TransactionID); err != nil {
				return err
			}
		}
	}}
}

// catchingUp makes every claim due once, after a feed's first read. The feed
// starts there, and never delivers what happened before.
func (s *Service) catchingUp(dueColumn string, w event.Watcher) event.Watcher {
	pass := w.Pass
	w.Pass = func(ctx context.Context, lease *event.Lease) error {
		if err := pass(ctx, lease); err != nil {
			return err
		}
		if started, err := db.Fact(s.db.Read(ctx), startOf(w.Name)); started != "" || err != nil {
			return err
		}
		return lease.Update(ctx, func(tx *event.Tx) error {
			if err := tx.Exec(`UPDATE claims SET `+dueColumn+` = `+dueColumn+` + 1 WHERE phase <> ?`, Rejected); err != nil {
				return err
			}
			return errors.Join(tx.Trigger(followUp), markStarted(tx, w.Name))
		})
	}
	return w
}

// MarkFeedsStarted says that the feeds have run since before any stored claim,
// so that there is nothing to catch up on.
func MarkFeedsStarted(tx *event.Tx) error {
	return errors.Join(markStarted(tx, statusFeed), markStarted(tx, accountingFeed))
}

func markStarted(tx *event.Tx, feed string) error {
	return db.SetFact(tx.Tx, startOf(feed), tx.Now.Format(time.RFC3339))
}

func startOf(feed string) string { return "start of " + feed }

// storeStatusChange goes by the file number alone. An invoice number need not be
// unique, so pairing by it takes proof; see pairFileNumbers.
func storeStatusChange(tx *event.Tx, change mediafinanz.StatusChange) error {
	added, err := tx.ExecCount(`INSERT INTO claim_status_changes (file_number, at, code) VALUES (?, ?, ?) ON CONFLICT DO NOTHING`,
		change.FileNumber, change.Time, change.Code)
	if err != nil {
		return err
	}
	c, err := claims.Find(tx, db.Eq("file_number", change.FileNumber))
	if err != nil {
		return err
	}
	if c == nil {
		return noteUnlinked(tx, change.FileNumber, change.InvoiceNumber, func(s *Standing) { s.take(change, added == 0) })
	}
	c.InvoiceNumber = cmp.Or(c.InvoiceNumber, change.InvoiceNumber)
	tx.Invalidate(tag(c.ID))
	if c.take(change, added == 0) {
		return save(tx, c)
	}
	return saveQuietly(tx, c)
}

// storeAccountingChange raises no event, since an entry is a bare file number
// and a repeat looks like news. The follow-up does, if the account has changed.
func storeAccountingChange(tx *event.Tx, fileNumber string) error {
	tx.Invalidate(payoutsTag)
	c, err := claims.Find(tx, db.Eq("file_number", fileNumber))
	if err != nil {
		return err
	}
	if c == nil {
		return noteUnlinked(tx, fileNumber, "", func(s *Standing) { s.accountDue++ })
	}
	c.accountDue++
	tx.Invalidate(tag(c.ID))
	return saveQuietly(tx, c)
}
