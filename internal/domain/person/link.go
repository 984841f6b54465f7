package person

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Link is a person's key at a vendor. One key belongs to one person.
type Link struct {
	Vendor   value.Vendor
	Key      string
	PersonID value.ID
}

var links = db.NewTable("vendor_links", func(l *Link) []db.Column {
	return []db.Column{db.Col("vendor", &l.Vendor), db.Col("vendor_key", &l.Key), db.Col("person_id", &l.PersonID)}
})

// Links returns each person's keys. Only staff see any.
func (s *Service) Links(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID][]*Link, error) {
	return db.GroupsBy(s.db.Read(ctx), links, "person_id", ids, caller.StaffOnly(), db.Asc("vendor"))
}

// KeyAt returns a person's key at a vendor, or "".
func KeyAt(r db.Reader, id value.ID, vendor value.Vendor) (string, error) {
	link, err := links.Find(r, db.Eq("person_id", id), db.Eq("vendor", vendor))
	return value.OrZero(link).Key, err
}

// WithKey returns the id of the person who has a key at a vendor, or "".
func WithKey(r db.Reader, vendor value.Vendor, key string) (value.ID, error) {
	link, err := links.Find(r, db.Eq("vendor", vendor), db.Eq("vendor_key", key))
	return value.OrZero(link).PersonID, err
}

// AddLink stores a key, unless the person has one at that vendor or the key is
// someone else's. It reports whether it did.
func AddLink(tx *event.Tx, link Link) (bool, error) {
	added, err := tx.ExecCount(`INSERT INTO vendor_links (vendor, vendor_key, person_id) VALUES (?, ?, ?) ON CONFLICT DO NOTHING`,
		link.Vendor, link.Key, link.PersonID)
	return added > 0, err
}

// RemoveLink deletes a person's key at a vendor.
func RemoveLink(tx *event.Tx, id value.ID, vendor value.Vendor) error {
	return links.Delete(tx.Tx, db.And(db.Eq("person_id", id), db.Eq("vendor", vendor)))
}

var msgKeyTaken = value.NewMessage("person.keyTaken", "This key belongs to another person.", "Dieser Schlüssel gehört zu einer anderen Person.")

// KeyTaken is the user error for a field whose key is another person's.
func KeyTaken(field string) error { return value.Refuse(value.Conflict, field, msgKeyTaken) }
