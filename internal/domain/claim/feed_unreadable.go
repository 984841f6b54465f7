package claim

import (
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/feed"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// entryKind describes how the entries of one feed are parsed and stored.
type entryKind[T any] struct {
	name  string
	parse func([]byte) (T, error)
	store func(*event.Tx, T) error
	// numbers returns an entry's file and invoice number, as far as they could be read.
	numbers func(T) (file, invoice string)
	// dueColumn, if set, is the counter that makes the follow-up watcher fetch what an unreadable entry would have said.
	dueColumn string
}

var (
	statusEntries = entryKind[mediafinanz.StatusChange]{
		name: statusFeed, parse: mediafinanz.ParseStatusChange, store: storeStatusChange, dueColumn: "status_due",
		numbers: func(c mediafinanz.StatusChange) (string, string) { return c.FileNumber, c.InvoiceNumber },
	}
	accountingEntries = entryKind[string]{
		name: accountingFeed, parse: mediafinanz.ParseAccountingChange, store: storeAccountingChange, dueColumn: "account_due",
		numbers: func(fileNumber string) (string, string) { return fileNumber, "" },
	}
	messageEntries = entryKind[mediafinanz.NewMessage]{
		name: messageFeed, parse: mediafinanz.ParseNewMessage, store: storeMessage,
		numbers: func(m mediafinanz.NewMessage) (string, string) { return m.FileNumber, m.InvoiceNumber },
	}
)

// Replays returns the functions that replay each feed's unreadable entries.
func Replays() feed.Replays {
	return feed.Replays{
		statusEntries.feed(): statusEntries.replay, accountingEntries.feed(): accountingEntries.replay, messageEntries.feed(): messageEntries.replay,
	}
}

func (k entryKind[T]) feed() feed.Feed { return feed.New(value.MediaFinanz, k.name) }

// affectedClaims matches the claims that an unreadable entry can be about.
func (k entryKind[T]) affectedClaims(raw []byte) (which db.Cond, byFileNumber bool) {
	partial, _ := k.parse(raw)
	switch file, invoice := k.numbers(partial); {
	case file != "":
		return db.Eq("file_number", file), true
	case invoice != "":
		return db.Eq("invoice_number", invoice), false
	default:
		return db.In("phase", openPhases), false
	}
}

func (k entryKind[T]) storeUnreadable(tx *event.Tx, unreadable connectors.Unreadable) error {
	entry := feed.Entry{Content: unreadable.Raw, Problem: unreadable.Problem}
	which, certain := k.affectedClaims(unreadable.Raw)
	if certain {
		c, err := claims.Find(tx, which)
		if err != nil {
			return err
		}
		if c != nil {
			entry.PersonID, entry.SubjectID = c.PersonID, c.ID
			tx.Invalidate(cacheTag(c.ID))
		}
	}
	if err := k.feed().SetAside(tx, entry); err != nil || k.dueColumn == "" {
		return err
	}
	return k.makeDue(tx, which)
}

func (k entryKind[T]) replay(tx *event.Tx, entry feed.Entry) error {
	parsed, err := k.parse(entry.Content)
	switch {
	case err == nil:
		return k.store(tx, parsed)
	case entry.Corrected || k.dueColumn == "":
		return err
	default:
		which, _ := k.affectedClaims(entry.Content)
		return k.makeDue(tx, which)
	}
}

func (k entryKind[T]) makeDue(tx *event.Tx, which db.Cond) error {
	// Lock everything, since other writers of a claim store its whole row.
	if err := tx.LockAll(); err != nil {
		return err
	}
	if err := tx.Exec(`UPDATE claims SET `+k.dueColumn+` = `+k.dueColumn+` + 1 WHERE `+which.SQL(), which.Args()...); err != nil {
		return err
	}
	return tx.Trigger(followUpJob)
}
