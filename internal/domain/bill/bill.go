// Package bill keeps the energy bills that an import brings. Schleupen issues and
// collects them, and its interface cannot be asked for them.
package bill

import (
	"cmp"
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefix marks bills' ids.
const Prefix value.Prefix = "bil"

// Issued is the event of a new bill of which the customer is notified. Old bills and changes to a bill emit none.
const Issued event.Kind = "BILL_ISSUED"

// Bill is an energy bill as the last export had it.
type Bill struct {
	ID, PersonID value.ID
	Number       string
	// ContractID is "" unless the person has exactly one supply contract with the ContractNumber.
	ContractID     value.ID
	ContractNumber *string
	// Amount and Open are negative for a credit.
	Amount                  value.Money
	Open                    *value.Money
	IssuedOn, DueOn         *value.Date
	PeriodFrom, PeriodUntil *value.Date
	Consumption             *value.Decimal
	Unit                    *string
	// Document is the PDF's path below the documents folder.
	Document *string
	// AsOf is the time of the last export that changed the bill or showed an open amount.
	AsOf      time.Time
	CreatedAt time.Time
}

// IsNode marks Bill as a value.Node.
func (*Bill) IsNode() {}

// Freshness says when the bill was exported.
func (b *Bill) Freshness() *value.Freshness { return &value.Freshness{AsOf: b.AsOf} }

// day is the bill's date, or the nearest that is known.
func (b *Bill) day() value.Date {
	return *cmp.Or(b.IssuedOn, b.PeriodUntil, b.DueOn, new(value.Today(b.CreatedAt)))
}

var bills = db.NewTable("bills", func(b *Bill) []db.Column {
	return []db.Column{
		db.Col("id", &b.ID),
		db.Col("person_id", &b.PersonID),
		db.Col("number", &b.Number),
		db.Col("contract_number", &b.ContractNumber),
		db.Blank("contract_id", &b.ContractID),
		db.Col("amount", &b.Amount),
		db.Col("open_amount", &b.Open),
		db.Col("issued_on", &b.IssuedOn),
		db.Col("due_on", &b.DueOn),
		db.Col("period_from", &b.PeriodFrom),
		db.Col("period_until", &b.PeriodUntil),
		db.Col("consumption", &b.Consumption),
		db.Col("unit", &b.Unit),
		db.Col("document", &b.Document),
		db.Col("as_of", &b.AsOf),
		db.Col("created_at", &b.CreatedAt),
		db.Derived("list_order", func() string { return b.day().String() + b.Number }),
	}
})

// Service reads bills and their documents.
type Service struct {
	db     *db.DB
	folder string
}

// New returns the service. folder holds the documents, and is "" where there are none.
func New(database *db.DB, folder string) *Service { return &Service{db: database, folder: folder} }

// ByIDs returns those of the bills that the caller may see.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Bill, error) {
	return db.ByKeys(s.db.Read(ctx), bills, ids, caller.Owned("person_id"))
}

// OfPersons returns each person's bills, newest first.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Bill], error) {
	return db.PagesBy(ctx, s.db, bills, "person_id", persons, caller.Owned("person_id"), db.Desc("list_order"), page)
}

// Unsettled returns each person's bills with an open amount or a credit, oldest first. It does no access check.
func Unsettled(r db.Reader, persons []value.ID) (map[value.ID][]*Bill, error) {
	return db.GroupsBy(r, bills, "person_id", persons, db.Where("open_amount <> 0"), db.Asc("list_order"))
}

// Find returns the bill with an id, or nil. It does no access check.
func Find(r db.Reader, id value.ID) (*Bill, error) { return bills.Find(r, db.Eq("id", id)) }

// Seed stores invented bills, without events.
func Seed(tx *event.Tx, invented []*Bill) error { return bills.InsertAll(tx.Tx, invented) }
