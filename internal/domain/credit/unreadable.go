package credit

import (
	"cmp"
	"errors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/feed"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	// directoryFeed and entryFeed identify an entry by its number in the mailbox.
	directoryFeed  = feed.New(value.Creditreform, "creditreform.directory")
	entryFeed      = feed.New(value.Creditreform, "creditreform.mailbox")
	monitoringFeed = feed.New(value.Creditreform, "creditreform.monitoring")

	errOtherOrder = &connectors.Unreadable{Problem: "the entry is not of the order that the directory named"}
)

// Replays returns the functions that replay each feed's unreadable entries.
func Replays() feed.Replays {
	return feed.Replays{directoryFeed: replayLine, entryFeed: replayEntry, monitoringFeed: replayOrder}
}

// storeUnreadable stores an unreadable entry for staff, with the person of its order if that is one of ours.
func storeUnreadable(tx *event.Tx, f feed.Feed, key, referenceNumber string, unreadable connectors.Unreadable) error {
	entry := feed.Entry{Key: key, Content: unreadable.Raw, Problem: unreadable.Problem}
	found, err := withReference(tx, referenceNumber)
	if len(found) > 0 {
		entry.PersonID, entry.SubjectID = found[0].PersonID, found[0].ID
	}
	return cmp.Or(err, f.SetAside(tx, entry))
}

// storeUnreadableLines stores unreadable lines of the directory. A line whose numbers are readable
// is still queued, since fetching needs only those.
func storeUnreadableLines(tx *event.Tx, lines []connectors.Unreadable, wake bool) error {
	for _, line := range lines {
		item, _ := creditreform.ParseMailboxItem(line.Raw)
		if err := storeUnreadable(tx, directoryFeed, item.EntryNumber, item.ReferenceNumber, line); err != nil {
			return err
		}
		if err := queueItems(tx, []creditreform.MailboxItem{item}, wake); err != nil {
			return err
		}
	}
	return nil
}

func replayLine(tx *event.Tx, entry feed.Entry) error {
	item, err := creditreform.ParseMailboxItem(entry.Content)
	if err != nil && (entry.Corrected || item.EntryNumber == "" || item.ReferenceNumber == "") {
		return err
	}
	return queueItems(tx, []creditreform.MailboxItem{item}, true)
}

// replayEntry has the entry fetched again, which also brings its PDF, unless staff have corrected it.
func replayEntry(tx *event.Tx, entry feed.Entry) error {
	queued, err := queuedEntries.Find(tx, db.Eq("entry_number", entry.Key))
	if queued == nil {
		return err
	}
	if !entry.Corrected {
		_, err := queued.postpone(tx, &tx.Now)
		return errors.Join(err, entryFeed.Forget(tx, entry.Key), tx.Trigger(mailboxWatcher))
	}
	report, err := creditreform.ParseReport(entry.Content)
	if err != nil {
		return &connectors.Unreadable{Problem: err.Error()}
	}
	if report.ReferenceNumber != queued.referenceNumber {
		return errOtherOrder
	}
	return queued.store(tx, report)
}

func replayOrder(tx *event.Tx, entry feed.Entry) error {
	order, err := creditreform.ParseMonitoredOrder(entry.Content)
	if err != nil {
		return err
	}
	found, err := reportsOfOrder(tx, order.ProductOrder)
	if err != nil {
		return err
	}
	return observeAll(tx, found, observation{termsOf(order.Monitoring), entry.ReceivedAt})
}
