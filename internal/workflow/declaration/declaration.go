// Package declaration receives terminations and withdrawals. What was declared,
// and when, is stored whether or not a vendor can act on
// it, and what the gateway cannot carry out waits for staff.
package declaration

import (
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefix marks declarations' ids.
const Prefix value.Prefix = "dcl"

// Kind is what was declared.
type Kind string

// The kinds of declaration.
const (
	Termination Kind = "TERMINATION"
	Withdrawal  Kind = "WITHDRAWAL"
)

// Timing is when a termination is to take effect.
type Timing string

// The timings.
const (
	OnDate        Timing = "ON_DATE"
	Earliest      Timing = "EARLIEST"
	Extraordinary Timing = "EXTRAORDINARY"
)

// Status is how far a declaration has come.
type Status string

// The statuses.
const (
	InProgress Status = "IN_PROGRESS"
	CarriedOut Status = "CARRIED_OUT"
	NeedsStaff Status = "NEEDS_STAFF"
	Closed     Status = "CLOSED"
)

// Declarant is who declared, as they typed it.
type Declarant struct {
	Name           string  `json:"name"`
	Email          *string `json:"email,omitzero"`
	Address        *string `json:"address,omitzero"`
	CustomerNumber *string `json:"customerNumber,omitzero"`
	ContractNumber *string `json:"contractNumber,omitzero"`
}

// Declaration is a termination or a withdrawal, and its receipt.
type Declaration struct {
	ID            value.ID
	Kind          Kind
	Timing        *Timing
	RequestedDate *value.Date
	Reason        *string
	Declarant     *Declarant
	ReceivedAt    time.Time

	// PersonID and ContractID are empty until it is matched.
	PersonID, ContractID value.ID
	LastDay              *value.Date
	// OperationID is the latest operation that tried to carry it out.
	OperationID value.ID
	// obstacles say why the gateway did not try to carry it out.
	obstacles []value.UserError
	withStaff bool
	// declaredBy is the login of a declarant who has no customer account.
	declaredBy string
	ClosedAt   *time.Time
	Note       *string
}

// IsNode marks Declaration as a value.Node.
func (*Declaration) IsNode() {}

var declarations = db.NewTable("declarations", func(d *Declaration) []db.Column {
	return []db.Column{
		db.Col("id", &d.ID),
		db.Col("kind", &d.Kind),
		db.Col("timing", &d.Timing),
		db.Col("requested_date", &d.RequestedDate),
		db.Col("reason", &d.Reason),
		db.JSON("declarant", &d.Declarant),
		db.Col("received_at", &d.ReceivedAt),
		db.Blank("person_id", &d.PersonID),
		db.Blank("contract_id", &d.ContractID),
		db.Col("last_day", &d.LastDay),
		db.Col("operation_id", &d.OperationID),
		db.JSON("obstacles", &d.obstacles),
		db.Col("with_staff", &d.withStaff),
		db.Blank("declared_by", &d.declaredBy),
		db.Col("closed_at", &d.ClosedAt),
		db.Col("note", &d.Note),
	}
})

// operationStatuses maps a declaration's status to those of its operation. The status
// is derived, never stored, so that no kind of failure is missed.
var operationStatuses = map[Status][]operation.Status{
	InProgress: {operation.Queued, operation.Running},
	CarriedOut: {operation.Succeeded},
	NeedsStaff: {operation.Failed, operation.Cancelled, operation.NeedsReview, operation.PartiallySucceeded},
}

// StatusGiven returns the status, given that of the declaration's operation.
func (d *Declaration) StatusGiven(op *operation.Operation) Status {
	switch {
	case d.ClosedAt != nil:
		return Closed
	case d.withStaff:
		return NeedsStaff
	case slices.Contains(operationStatuses[InProgress], op.Status):
		return InProgress
	case slices.Contains(operationStatuses[CarriedOut], op.Status):
		return CarriedOut
	default:
		return NeedsStaff
	}
}

// ObstaclesGiven returns why the declaration is not carried out, given its operation.
func (d *Declaration) ObstaclesGiven(op *operation.Operation) (obstacles []*value.UserError) {
	for _, obstacle := range slices.Concat(d.obstacles, op.Errors) {
		obstacles = append(obstacles, &obstacle)
	}
	return obstacles
}

// whereStatus is StatusGiven in SQL.
func whereStatus(status Status) db.Cond {
	if status == Closed {
		return db.Where("closed_at IS NOT NULL")
	}
	op := db.Within("operation_id", "operations", "id", db.In("status", operationStatuses[status]))
	if status == NeedsStaff {
		return db.Where("closed_at IS NULL AND (with_staff OR "+op.SQL()+")", op.Args()...)
	}
	return db.And(db.Where("closed_at IS NULL AND NOT with_staff"), op)
}

func (d *Declaration) save(tx *event.Tx, status Status) error {
	tx.Emit(event.Event{Kind: event.DeclarationUpdated, SubjectID: d.ID, PersonID: d.PersonID, Status: new(string(status))})
	return declarations.Put(tx.Tx, d)
}
