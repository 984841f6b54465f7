// Package contract holds what utility and parking contracts have in common:
// their owner, their key at the vendor and their last-seen status.
package contract

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The id prefixes of utility and parking contracts.
const (
	UtilityPrefix value.Prefix = "utc"
	ParkingPrefix value.Prefix = "pkc"
)

// Contract is a contract of either kind. Each kind's type embeds a *Record.
type Contract interface {
	value.Node
	Common() *Record
}

// Record is the gateway's row for a contract.
type Record struct {
	ID       value.ID
	Vendor   value.Vendor
	PersonID value.ID
	// Number is the vendor's key, once it has assigned one.
	Number *string
	// LastSeen is the contract's status and validity at AsOf.
	LastSeen  Standing
	AsOf      time.Time
	CreatedAt time.Time
	// Term comes from an import of the contract, and overrides the tariff's term.
	Term Term
}

// IsNode marks contracts as a value.Node.
func (*Record) IsNode() {}

// Common returns the record.
func (r *Record) Common() *Record { return r }

var records = db.NewTable("contracts", func(r *Record) []db.Column {
	return []db.Column{
		db.Col("id", &r.ID),
		db.Col("vendor", &r.Vendor),
		db.Col("person_id", &r.PersonID),
		db.Col("number", &r.Number),
		db.Col("status", &r.LastSeen.Status),
		db.Col("valid_from", &r.LastSeen.ValidFrom),
		db.Col("valid_until", &r.LastSeen.ValidUntil),
		db.Col("as_of", &r.AsOf),
		db.Col("created_at", &r.CreatedAt),
		db.JSON("term", &r.Term),
		db.Derived("end_order", r.endOrder),
	}
})

// Service reads contracts of both kinds.
type Service struct {
	db      *db.DB
	vendors []value.Vendor
}

// New returns the service. It shows only the contracts of the configured vendors.
func New(database *db.DB, configured []value.Vendor) *Service {
	return &Service{db: database, vendors: configured}
}

func (s *Service) visibleTo(caller auth.Caller) db.Cond {
	return db.And(caller.Owned("person_id"), db.In("vendor", s.vendors))
}

// Configured fails if the id belongs to a vendor that is not configured.
func (s *Service) Configured(id value.ID) error {
	vendor, known := map[value.Prefix]value.Vendor{UtilityPrefix: value.Schleupen, ParkingPrefix: value.Entervo}[id.Prefix()]
	if known && !slices.Contains(s.vendors, vendor) {
		return value.NotConfigured(vendor)
	}
	return nil
}

// ByIDs returns those of the contracts that the caller may see.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Record, error) {
	return db.ByKeys(s.db.Read(ctx), records, ids, s.visibleTo(caller))
}

// OfPersons returns each person's contracts, oldest first.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Record], error) {
	return db.PagesBy(ctx, s.db, records, "person_id", persons, s.visibleTo(caller), db.Asc("created_at"), page)
}

// OwnedBy limits a query on a table with a contract_id to the contracts that the caller may see.
func OwnedBy(caller auth.Caller) db.Cond {
	return db.Within("contract_id", "contracts", "id", caller.Owned("person_id"))
}

// Named returns the vendor's contract that a field of a mutation's input names,
// or a user error if the caller may see none.
func Named(r db.Reader, caller auth.Caller, vendor value.Vendor, id value.ID, field string) (*Record, error) {
	record, err := records.Find(r, db.Eq("id", id), db.Eq("vendor", vendor), caller.Owned("person_id"))
	if record == nil {
		return nil, cmp.Or[error](err, value.Missing(field))
	}
	return record, nil
}

// Get returns the contract with an id that the gateway itself stored.
func Get(r db.Reader, id value.ID) (*Record, error) { return records.Get(r, id) }

// WithNumber returns a vendor's contracts that have a number, whoever owns them.
func WithNumber(r db.Reader, vendor value.Vendor, number string) ([]*Record, error) {
	return records.All(r, db.And(db.Eq("vendor", vendor), db.Eq("number", number)), db.Asc("created_at"))
}

// HeldBy returns a person's contracts at a vendor, oldest first.
func HeldBy(r db.Reader, person value.ID, vendor value.Vendor) ([]*Record, error) {
	return records.All(r, db.And(db.Eq("person_id", person), db.Eq("vendor", vendor)), db.Asc("created_at"))
}

// Siblings returns the oldest of the holder's other contracts that the same vendor has.
func Siblings(r db.Reader, of *Record, limit int) ([]*Record, error) {
	return records.First(r, limit, db.Where("person_id = ? AND vendor = ? AND id <> ? AND number IS NOT NULL AND status NOT IN (?, ?)",
		of.PersonID, of.Vendor, of.ID, Ended, Rejected), db.Asc("created_at"))
}

// HeldByAny is HeldBy for several persons.
func HeldByAny(r db.Reader, persons []value.ID, vendor value.Vendor) ([]*Record, error) {
	return records.All(r, db.And(db.In("person_id", persons), db.Eq("vendor", vendor)), db.Asc("created_at"))
}

// CountSince counts a person's contracts at a vendor that were created after an instant and not rejected.
func CountSince(r db.Reader, person value.ID, vendor value.Vendor, since time.Time) (int, error) {
	return records.Count(r, db.Where("person_id = ? AND vendor = ? AND created_at > ? AND status <> ?", person, vendor, since, Rejected))
}

// Insert stores a new contract without an event.
func Insert(tx *event.Tx, r *Record) error { return records.Insert(tx.Tx, r) }

// Update stores a changed contract without an event.
func Update(tx *event.Tx, r *Record) error { return records.Update(tx.Tx, r) }

// Save stores a new or changed contract as of now, and emits its event.
func Save(tx *event.Tx, r *Record) error {
	r.AsOf = tx.Now
	Changed(tx, r)
	return records.Put(tx.Tx, r)
}

// Changed emits the event of a change to a contract or to what belongs to it.
func Changed(tx *event.Tx, r *Record) { tx.Emit(EventOf(tx, r)) }

// EventOf returns the event that Changed emits.
func EventOf(tx *event.Tx, r *Record) event.Event {
	status := r.LastSeen.On(value.Today(tx.Now))
	return event.Event{Kind: event.ContractUpdated, SubjectID: r.ID, PersonID: r.PersonID, Status: new(string(status))}
}
