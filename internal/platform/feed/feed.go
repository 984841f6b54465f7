// Package feed keeps one bad entry from stopping a vendor's feed. An entry that cannot be
// read is set aside with its bytes and a task, and staff can replay it.
package feed

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const prefix value.Prefix = "fde"

// UnreadableTask is the task of an entry that was set aside. Its cause is the entry's id.
var UnreadableTask = task.NewKind("UNREADABLE_FEED_ENTRY", task.Approve, task.Decline, task.Done)

var msgSetAside = value.NewMessage("feed.setAside",
	"An entry from {0} ({1}) could not be read and was set aside: {2}. Approve to replay it, or close the task to discard it.",
	"Ein Eintrag von {0} ({1}) war nicht lesbar und wurde zurückgestellt: {2}. Freigeben spielt ihn erneut ein; Schließen verwirft ihn.")

// Feed is a list of changes that the gateway polls at a vendor.
type Feed struct {
	name   string
	vendor value.Vendor
}

// New names a feed. The name is stored, so a released one never changes.
func New(vendor value.Vendor, name string) Feed { return Feed{name, vendor} }

// Entry is a feed entry that could not be read.
type Entry struct {
	// Key identifies the entry within the feed, and holds no personal data. The default is a hash of the content.
	Key string
	// Content is nil where the vendor did not hand it out, and once it has been discarded.
	Content []byte
	// Problem says why it cannot be read, and quotes no value. Only the task keeps it.
	Problem string
	// PersonID and SubjectID are set where the readable part tells whom and what it concerns.
	PersonID, SubjectID value.ID
	// Corrected is set in a replay for which staff gave the content.
	Corrected bool
	// ReceivedAt is set by SetAside.
	ReceivedAt time.Time

	id   value.ID
	feed string
}

var entries = db.NewTable("feed_entries", func(e *Entry) []db.Column {
	return []db.Column{
		db.Col("id", &e.id), db.Col("feed", &e.feed).Fixed(), db.Col("entry_key", &e.Key).Fixed(),
		db.Blank("person_id", &e.PersonID), db.Col("content", &e.Content), db.Col("created_at", &e.ReceivedAt).Fixed(),
	}
})

func (f Feed) find(r db.Reader, key string) (*Entry, error) {
	return entries.Find(r, db.Eq("feed", f.name), db.Eq("entry_key", key))
}

// SetAside stores an entry and opens its task, unless it has been seen before.
func (f Feed) SetAside(tx *event.Tx, e Entry) error {
	sum := sha256.Sum256(e.Content)
	e.Key = cmp.Or(e.Key, hex.EncodeToString(sum[:16]))
	if known, err := f.find(tx, e.Key); known != nil || err != nil {
		return err
	}
	e.id, e.feed, e.ReceivedAt = prefix.New(), f.name, tx.Now
	if err := entries.Insert(tx.Tx, &e); err != nil {
		return err
	}
	return task.Open(tx, task.Task{
		Kind: UnreadableTask, Cause: string(e.id), PersonID: e.PersonID, SubjectID: e.SubjectID,
		Reasons: task.Because(msgSetAside, f.vendor.Name(), f.name, e.Problem),
	})
}

// Forget removes the entry with a key, if there is one, and closes its task. Call it
// when the entry has been read after all, or is about to be tried anew.
func (f Feed) Forget(tx *event.Tx, key string) error {
	e, err := f.find(tx, key)
	if e == nil {
		return err
	}
	if err := task.Close(tx, UnreadableTask, string(e.id)); err != nil {
		return err
	}
	return entries.Delete(tx.Tx, db.Eq("id", e.id))
}
