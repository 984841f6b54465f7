package contract

import (
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// WithNumbers is WithNumber for several numbers.
func WithNumbers(r db.Reader, vendor value.Vendor, numbers []string) ([]*Record, error) {
	return records.All(r, db.And(db.Eq("vendor", vendor), db.In("number", numbers)), db.Asc("created_at"))
}

// PutAll stores new and changed contracts without events.
func PutAll(tx *event.Tx, all []*Record) error { return records.PutAll(tx.Tx, all) }

// Unnumbered returns the persons' pending contracts that wait for the vendor's number.
func Unnumbered(r db.Reader, vendor value.Vendor, persons []value.ID) ([]*Record, error) {
	// COALESCE keeps SQLite from using the index on number.
	return records.All(r, db.And(db.In("person_id", persons), db.Eq("vendor", vendor), db.Eq("status", Pending), db.Where("COALESCE(number, '') = ''")), db.Asc("created_at"))
}
