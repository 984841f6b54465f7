package credit

import (
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefix marks reports' ids.
const Prefix value.Prefix = "crr"

// Status is the state of a report's purchase.
type Status string

// The statuses.
const (
	Ordered   Status = "ORDERED"
	Delivered Status = "DELIVERED"
	NoResult  Status = "NO_RESULT"
	Failed    Status = "FAILED"
	// NotReceived is a report that was sold, but whose answer was lost or went elsewhere.
	NotReceived Status = "NOT_RECEIVED"
)

// Report is one purchase.
type Report struct {
	ID                   value.ID
	PersonID             value.ID
	ReferenceNumber      *string
	IdentificationNumber *string
	Product              string
	Status               Status
	// LegitimateInterest and RequestedBy are nil for a purchase made elsewhere.
	LegitimateInterest *Interest
	RequestedBy        *string
	// CurrentDeliveryID names the delivery that the ratings come from, if any.
	CurrentDeliveryID value.ID
	CreditLimit       *value.Money
	CreatedAt         time.Time

	// requestedMonitoring is the monitoring that the purchase asked for.
	requestedMonitoring *paidMonitoring
	// index is 0 if there is none. indexChange is its latest change.
	index, indexChange int
	asOf               *time.Time
	terms              terms
	termsAsOf          *time.Time
	// monitoredUntil repeats terms.lastDay for filters and orders.
	monitoredUntil value.Date
}

// IsNode marks Report as a value.Node.
func (*Report) IsNode() {}

// SolvencyIndex returns the newest index, or nil.
func (r *Report) SolvencyIndex() *int { return value.OrNil(r.index) }

// PreviousSolvencyIndex returns the index before its latest change, or nil.
func (r *Report) PreviousSolvencyIndex() *int {
	if r.indexChange == 0 {
		return nil
	}
	return new(r.index - r.indexChange)
}

// Delivered says when Creditreform made the current delivery, if it has.
func (r *Report) Delivered() *value.Freshness {
	if r.asOf == nil {
		return nil
	}
	return &value.Freshness{AsOf: *r.asOf}
}

// MonitoredOn reports whether the report is monitored on a day.
func (r *Report) MonitoredOn(day value.Date) bool { return !r.monitoredUntil.Before(day) }

var reports = db.NewTable("credit_reports", func(r *Report) []db.Column {
	return []db.Column{
		db.Col("id", &r.ID),
		db.Col("person_id", &r.PersonID),
		db.Col("reference_number", &r.ReferenceNumber),
		db.Col("identification_number", &r.IdentificationNumber),
		db.Col("product", &r.Product),
		db.Col("status", &r.Status),
		db.Col("legitimate_interest", &r.LegitimateInterest),
		db.Col("requested_by", &r.RequestedBy),
		db.JSON("wish", &r.requestedMonitoring),
		db.Blank("current_delivery_id", &r.CurrentDeliveryID),
		db.Col("solvency_index", &r.index),
		db.Col("index_change", &r.indexChange),
		db.JSON("credit_limit", &r.CreditLimit),
		db.Col("as_of", &r.asOf),
		db.JSON("terms", &r.terms),
		db.Col("terms_as_of", &r.termsAsOf),
		db.Col("monitored_until", &r.monitoredUntil),
		db.Col("created_at", &r.CreatedAt),
	}
})

// Insert stores a new report. Deliver gives it its content.
func Insert(tx *event.Tx, r *Report) error {
	emitUpdated(tx, r)
	return reports.Insert(tx.Tx, r)
}

func save(tx *event.Tx, r *Report) error {
	emitUpdated(tx, r)
	return reports.Update(tx.Tx, r)
}

func emitUpdated(tx *event.Tx, r *Report) {
	tx.Emit(event.Event{Kind: event.CreditReportUpdated, SubjectID: r.ID, PersonID: r.PersonID, Status: new(string(r.Status)), StaffOnly: true})
}

// withReference returns the reports of one product order. There are several
// where a purchase was repeated on the same day.
func withReference(r db.Reader, referenceNumber string) ([]*Report, error) {
	return reports.All(r, db.Eq("reference_number", referenceNumber), db.Asc("created_at"))
}
