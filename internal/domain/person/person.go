// Package person keeps the gateway's own record of each customer: who they are,
// where they live, how they pay, and their key at each vendor. It calls no
// vendor; a package that does registers a Mirror.
package person

import (
	"cmp"
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefix marks persons' ids.
const Prefix value.Prefix = "per"

// Kind says whether a person is a human or an organisation.
type Kind string

// The kinds of person.
const (
	Natural Kind = "NATURAL"
	Legal   Kind = "LEGAL"
)

// Person is a customer.
type Person struct {
	ID             value.ID
	CustomerNumber string
	Kind           *Kind
	// Name is the surname, or the company's name.
	Name      string
	FirstName *string
	NameDetails
	DateOfBirth      *value.Date
	Clerk            *Clerk
	MarketingConsent *Consent
	// Erasure is nil unless the person has been erased.
	Erasure *Erasure
	// MergedIntoID is set in a duplicate, of which only the id and the customer number are left.
	MergedIntoID value.ID
	// ConfirmedAt is when the gateway last changed this row, or a vendor confirmed
	// that change. An import of older data does not overwrite the row.
	ConfirmedAt *time.Time
	CreatedAt   time.Time

	// unverified is "" for a verified person.
	unverified Verification
}

// IsNode marks Person as a value.Node.
func (*Person) IsNode() {}

// DisplayName is the first name, if there is one, and the name.
func (p *Person) DisplayName() string {
	if value.OrZero(p.FirstName) == "" {
		return p.Name
	}
	return *p.FirstName + " " + p.Name
}

// IsCompany reports whether the person is an organisation. If the kind is unknown, a person
// without a first name counts as one.
func (p *Person) IsCompany() bool {
	if p.Kind != nil {
		return *p.Kind == Legal
	}
	return value.OrZero(p.FirstName) == ""
}

var persons = db.NewTable("persons", func(p *Person) []db.Column {
	return []db.Column{
		db.Col("id", &p.ID),
		db.Col("customer_number", &p.CustomerNumber),
		db.Col("kind", &p.Kind),
		db.Col("name", &p.Name),
		db.Col("first_name", &p.FirstName),
		db.Col("second_name", &p.SecondName),
		db.Col("name_addition1", &p.NameAddition1),
		db.Col("name_addition2", &p.NameAddition2),
		db.Col("salutation", &p.Salutation),
		db.Col("title", &p.Title),
		db.Col("date_of_birth", &p.DateOfBirth),
		db.JSON("clerk", &p.Clerk),
		db.JSON("consent", &p.MarketingConsent),
		db.JSON("erasure", &p.Erasure),
		db.Blank("unverified", &p.unverified),
		db.Blank("merged_into", &p.MergedIntoID),
		db.Col("confirmed_at", &p.ConfirmedAt),
		db.Col("created_at", &p.CreatedAt),
		db.Derived("search_text", p.searchText),
	}
})

// Service reads and changes persons.
type Service struct {
	db     *db.DB
	engine *operation.Engine

	mirrors       []Mirror
	vendorMirrors []vendorMirror
	accountChecks []AccountCheck
	finders       []Finder
	index         searchIndex
	moveRecords   func(tx *event.Tx, from, to value.ID) error
	concerns      []Concern
}

func New(database *db.DB, engine *operation.Engine) *Service {
	s := &Service{db: database, engine: engine}
	s.registerRules()
	engine.Observe(ReportFailures(importRequest, msgImportRefused))
	return s
}

// ByIDs returns those of the persons that the caller may see.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Person, error) {
	return db.ByKeys(s.db.Read(ctx), persons, ids, caller.Owned("id"))
}

// ByCustomerNumber returns the person, or nil if the caller may see none with that number.
func (s *Service) ByCustomerNumber(ctx context.Context, caller auth.Caller, number string) (*Person, error) {
	return persons.Find(s.db.Read(ctx), db.Eq("customer_number", number), caller.Owned("id"))
}

// Named returns the person that a field of a mutation's input names, or a user
// error if the caller may see none or they have been erased or merged.
func Named(r db.Reader, caller auth.Caller, id value.ID, field string) (*Person, error) {
	p, err := persons.Find(r, db.Eq("id", id), caller.Owned("id"))
	if p == nil {
		return nil, cmp.Or[error](err, value.Missing(field))
	}
	if p.Erasure != nil {
		return nil, value.Refuse(value.Conflict, field, msgErased)
	}
	if p.MergedIntoID != "" {
		return nil, value.Refuse(value.Conflict, field, msgMerged)
	}
	return p, nil
}

// Any reports whether the database holds a person.
func Any(r db.Reader) (bool, error) {
	p, err := persons.Find(r)
	return p != nil, err
}

// Insert stores a new person.
func Insert(tx *event.Tx, p *Person) error { return persons.Insert(tx.Tx, p) }

// Changed emits the event of a change to a person.
func Changed(tx *event.Tx, id value.ID) {
	tx.Emit(event.Event{Kind: event.PersonUpdated, SubjectID: id, PersonID: id})
}

// Confirm notes that a vendor has confirmed a change to a person, an address, an
// account or a contact.
func Confirm(tx *event.Tx, id value.ID) error {
	table := map[value.Prefix]string{
		Prefix: "persons", AddressPrefix: "addresses", BankAccountPrefix: "bank_accounts", ContactPrefix: "contacts",
	}[id.Prefix()]
	return tx.Exec(`UPDATE `+table+` SET confirmed_at = ? WHERE id = ?`, tx.Now, id)
}
