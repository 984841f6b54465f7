package claim

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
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
	followUpJob    = "mediafinanz.followUp"
)

// Watchers returns the watchers of mediaFinanz's feeds, and the one that fetches what the feeds leave out.
func (s *Service) Watchers() []event.Watcher {
	if s.client == nil {
		return nil
	}
	return []event.Watcher{
		s.withInitialRefresh(statusEntries.dueColumn, statusEntries.watcher(s, s.client.ReadStatusChanges)),
		s.withInitialRefresh(accountingEntries.dueColumn, accountingEntries.watcher(s, s.client.ReadAccountingChanges)),
		messageEntries.watcher(s, s.client.ReadNewMessages),
		{Name: followUpJob, Every: s.poll, Pass: s.followUp},
	}
}

// watcher returns the feed's watcher. It stores each batch before committing it, since a
// committed batch is never sent again.
func (k entryKind[T]) watcher(s *Service, read func(context.Context) (mediafinanz.Delivery[T], error)) event.Watcher {
	return event.Watcher{Name: k.name, FeedOf: value.MediaFinanz, Every: s.poll, Pass: func(ctx context.Context, lease *event.Lease) error {
		for {
			batch, err := read(ctx)
			if err != nil {
				return err
			}
			if len(batch.Entries)+len(batch.Unreadable) == 0 {
				return s.client.CommitTransaction(ctx, batch.TransactionID)
			}
			debtors, err := k.debtorsToLock(s.db.Read(ctx), batch)
			if err != nil {
				return err
			}
			err = lease.UpdateFor(ctx, debtors, func(tx *event.Tx) error {
				for _, entry := range batch.Entries {
					if err := k.store(tx, entry); err != nil {
						return err
					}
				}
				for _, entry := range batch.Unreadable {
					if err := k.storeUnreadable(tx, entry); err != nil {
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

// debtorsToLock returns the persons to lock for a batch. It returns none, which locks all, unless every entry names a
// known claim. Otherwise a claim whose file number is just being stored would miss its entry.
func (k entryKind[T]) debtorsToLock(r db.Reader, batch mediafinanz.Delivery[T]) ([]value.ID, error) {
	files := map[string]bool{}
	for _, entry := range batch.Entries {
		file, _ := k.numbers(entry)
		files[file] = true
	}
	known := db.In("file_number", slices.Collect(maps.Keys(files)))
	debtors, err := db.Values[value.ID](r, `SELECT person_id FROM claims WHERE `+known.SQL(), known.Args()...)
	if len(debtors) < len(files) || len(batch.Unreadable) > 0 {
		return nil, err
	}
	return debtors, err
}

// withInitialRefresh makes every claim due once, after a feed's first read. The feed
// starts there, and never delivers what happened before.
func (s *Service) withInitialRefresh(dueColumn string, w event.Watcher) event.Watcher {
	pass := w.Pass
	w.Pass = func(ctx context.Context, lease *event.Lease) error {
		if err := pass(ctx, lease); err != nil {
			return err
		}
		if started, err := db.Metadata(s.db.Read(ctx), startedKey(w.Name)); started != "" || err != nil {
			return err
		}
		return lease.Update(ctx, func(tx *event.Tx) error {
			if err := tx.Exec(`UPDATE claims SET `+dueColumn+` = `+dueColumn+` + 1 WHERE phase <> ?`, Rejected); err != nil {
				return err
			}
			return errors.Join(tx.Trigger(followUpJob), markStarted(tx, w.Name))
		})
	}
	return w
}

// MarkFeedsStarted records that the feeds started before any stored claim, so that no initial refresh is needed.
func MarkFeedsStarted(tx *event.Tx) error {
	return errors.Join(markStarted(tx, statusFeed), markStarted(tx, accountingFeed))
}

func markStarted(tx *event.Tx, name string) error {
	return db.SetMetadata(tx.Tx, startedKey(name), tx.Now.Format(time.RFC3339))
}

func startedKey(name string) string { return "start of " + name }

// storeStatusChange stores an entry of the status feed. It matches by file number only,
// since an invoice number need not be unique; see matchFileNumbers.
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
		return updateUnlinked(tx, change.FileNumber, change.InvoiceNumber, func(s *Standing) { s.applyStatusChange(change, added == 0) })
	}
	c.InvoiceNumber = cmp.Or(c.InvoiceNumber, change.InvoiceNumber)
	tx.Invalidate(cacheTag(c.ID))
	if c.applyStatusChange(change, added == 0) {
		return save(tx, c)
	}
	return saveWithoutEvent(tx, c)
}

// storeAccountingChange makes a claim's account due. It emits no event, since an entry is only a file number and a
// repeat looks like a change. The follow-up watcher emits one if the account has changed.
func storeAccountingChange(tx *event.Tx, fileNumber string) error {
	tx.Invalidate(payoutsTag)
	c, err := claims.Find(tx, db.Eq("file_number", fileNumber))
	if err != nil {
		return err
	}
	if c == nil {
		return updateUnlinked(tx, fileNumber, "", func(s *Standing) { s.accountDue++ })
	}
	c.accountDue++
	tx.Invalidate(cacheTag(c.ID))
	return saveWithoutEvent(tx, c)
}
