// Package claim manages debts in collection at mediaFinanz. mediaFinanz cannot list claims, so the gateway
// stores them as submitted or linked, with the status that the feed last delivered.
package claim

import (
	"cmp"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefix marks claims' ids.
const Prefix value.Prefix = "clm"

// Claim is a debt in collection. Access is checked when one is loaded, so the methods that take one do not check again.
type Claim struct {
	ID            value.ID
	PersonID      value.ID
	FileNumber    *string
	InvoiceNumber string
	Reason        *string
	Principal     *value.Money
	// Terms is nil for a claim that was linked, not submitted.
	Terms      *Terms
	Annotation *string
	VendorInfo *string
	// Paid and Outstanding are from the last read of the account. They are used for sorting and
	// totals, and to tell whether a feed entry changes anything.
	Paid, Outstanding value.Money
	// Total is the whole amount claimed, paid or not. It is zero until a linked claim's account has been read.
	Total                value.Money
	CreatedAt, UpdatedAt time.Time
	Standing

	// month is the month of CreatedAt in Berlin. It is stored because the two databases have no common SQL for it.
	month string
}

// IsNode marks Claim as a value.Node.
func (*Claim) IsNode() {}

var claims = db.NewTable("claims", func(c *Claim) []db.Column {
	return append([]db.Column{
		db.Col("id", &c.ID),
		db.Col("person_id", &c.PersonID),
		db.Col("file_number", &c.FileNumber),
		db.Col("invoice_number", &c.InvoiceNumber),
		db.Col("reason", &c.Reason),
		db.Col("principal", &c.Principal),
		db.JSON("terms", &c.Terms),
		db.Col("annotation", &c.Annotation),
		db.Col("vendor_info", &c.VendorInfo),
		db.Col("paid", &c.Paid),
		db.Col("outstanding", &c.Outstanding),
		db.Col("total", &c.Total),
		db.Col("month", &c.month),
		db.Col("created_at", &c.CreatedAt),
		db.Col("updated_at", &c.UpdatedAt),
	}, c.columns()...)
})

// atVendor matches the claims that mediaFinanz is known to have.
var atVendor = db.Where("phase NOT IN (?, ?)", Submitting, Rejected)

// identifier returns how mediaFinanz identifies the claim. It reports false unless the claim is
// known to be there: until then its invoice number could name someone else's.
func (c *Claim) identifier() (mediafinanz.ClaimIdentifier, bool) {
	if c.FileNumber != nil {
		return mediafinanz.ByFileNumber(*c.FileNumber), true
	}
	return mediafinanz.ByInvoiceNumber(c.InvoiceNumber), c.Status.Phase != Submitting && c.Status.Phase != Rejected
}

// Named returns the claim that a field of a mutation's input names, or a user
// error if the caller may see none.
func Named(r db.Reader, caller auth.Caller, id value.ID, field string) (*Claim, error) {
	c, err := claims.Find(r, db.Eq("id", id), caller.Owned("person_id"))
	if c == nil {
		return nil, cmp.Or[error](err, value.Missing(field))
	}
	return c, nil
}

// Of returns each person's claims that were not rejected, oldest first. It does no access check.
func Of(r db.Reader, persons []value.ID) (map[value.ID][]*Claim, error) {
	return db.GroupsBy(r, claims, "person_id", persons, db.Where("phase <> ?", Rejected), db.Asc("created_at"))
}

// openClaimsOf returns a person's claims whose collection has not ended, oldest first.
func openClaimsOf(r db.Reader, person value.ID) ([]*Claim, error) {
	return claims.All(r, db.And(db.Eq("person_id", person), db.In("phase", openPhases)), db.Asc("created_at"))
}

// InCollection reports whether a person has a claim whose collection has not ended.
func InCollection(r db.Reader, person value.ID) (bool, error) {
	count, err := claims.Count(r, db.And(db.Eq("person_id", person), db.In("phase", openPhases)))
	return count > 0, err
}

// Insert stores a claim that exists at mediaFinanz, without an event.
func Insert(tx *event.Tx, c *Claim) error {
	c.UpdatedAt = cmp.Or(c.UpdatedAt, c.CreatedAt)
	c.Total = value.Euros(c.Paid.Cents + c.Outstanding.Cents)
	c.setMonth()
	return claims.Insert(tx.Tx, c)
}

// save stores a change that its debtor can see.
func save(tx *event.Tx, c *Claim) error {
	c.UpdatedAt = tx.Now
	emitUpdate(tx, c, false)
	return saveWithoutEvent(tx, c)
}

func saveWithoutEvent(tx *event.Tx, c *Claim) error {
	c.setMonth()
	if c.statusDue+c.accountDue > 0 {
		if err := tx.Trigger(followUpJob); err != nil {
			return err
		}
	}
	return claims.Put(tx.Tx, c)
}

func emitUpdate(tx *event.Tx, c *Claim, staffOnly bool) {
	tx.Emit(event.Event{
		Kind: event.ClaimUpdated, SubjectID: c.ID, PersonID: c.PersonID, Status: new(string(c.Status.Phase)), StaffOnly: staffOnly,
	})
}

func (c *Claim) setMonth() { c.month = value.Today(c.CreatedAt).YearMonth().String() }

// cacheTag is the tag of all that is cached about a claim.
func cacheTag(id value.ID) string { return "mediafinanz:" + string(id) }

// Forget invalidates all that is cached about claims.
func Forget(tx *event.Tx, ids ...value.ID) {
	for _, id := range ids {
		tx.Invalidate(cacheTag(id))
	}
}
