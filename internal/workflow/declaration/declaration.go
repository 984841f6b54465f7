// Package declaration receives terminations and withdrawals. What was declared,
// and when, is a fact of its own: it is kept whether or not a vendor can act on
// it, and what the gateway cannot carry out waits for staff.
package declaration

import (
	"context"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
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
	// OperationID is the newest try at carrying it out.
	OperationID value.ID
	// obstacles kept the gateway from even trying.
	obstacles []value.UserError
	withStaff bool
	ClosedAt  *time.Time
	Note      *string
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
		db.Col("closed_at", &d.ClosedAt),
		db.Col("note", &d.Note),
	}
})

// byOperation is the status of a declaration that is left to its operation. It
// is derived, never stored, so that no way of failing can go unnoticed.
var byOperation = map[Status][]operation.Status{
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
	case slices.Contains(byOperation[InProgress], op.Status):
		return InProgress
	case slices.Contains(byOperation[CarriedOut], op.Status):
		return CarriedOut
	default:
		return NeedsStaff
	}
}

// ObstaclesGiven says why it is not carried out.
func (d *Declaration) ObstaclesGiven(op *operation.Operation) (obstacles []*value.UserError) {
	for _, obstacle := range slices.Concat(d.obstacles, op.Errors) {
		obstacles = append(obstacles, &obstacle)
	}
	return obstacles
}

// having is StatusGiven in SQL.
func having(status Status) db.Cond {
	if status == Closed {
		return db.Where("closed_at IS NOT NULL")
	}
	op := db.Within("operation_id", "operations", "id", db.In("status", byOperation[status]))
	if status == NeedsStaff {
		return db.Where("closed_at IS NULL AND (with_staff OR "+op.SQL()+")", op.Args()...)
	}
	return db.And(db.Where("closed_at IS NULL AND NOT with_staff"), op)
}

// Ending is how one kind of contract is ended.
type Ending struct {
	// NoticeDays is the time from a termination's arrival to the earliest last day.
	NoticeDays int
	// Step returns value.UserErrors where the contract cannot be ended on that day.
	Step func(tx *event.Tx, record *contract.Record, lastDay value.Date) (operation.Step, error)
}

// Service receives and lists declarations.
type Service struct {
	log     *event.Log
	engine  *operation.Engine
	endings map[value.Vendor]Ending
}

// New returns the service. endings has only the vendors that are configured.
func New(log *event.Log, engine *operation.Engine, endings map[value.Vendor]Ending) *Service {
	return &Service{log: log, engine: engine, endings: endings}
}

// Filter narrows a list of declarations. Fields that are nil match all.
type Filter struct {
	Status *Status
	Kind   *Kind
}

// ByIDs returns those of the declarations that the caller may see.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Declaration, error) {
	return db.ByKeys(s.log.DB().Read(ctx), declarations, ids, caller.Owned("person_id"))
}

// List returns the declarations that the caller may see, oldest first.
func (s *Service) List(ctx context.Context, caller auth.Caller, filter Filter, page value.Page) (*value.Connection[*Declaration], error) {
	where := db.And(caller.Owned("person_id"), db.Maybe("kind = ?", filter.Kind))
	if filter.Status != nil {
		where = db.And(where, having(*filter.Status))
	}
	return declarations.Page(ctx, s.log.DB(), where, db.Asc("received_at"), page)
}

// OfPersons returns each person's declarations, newest first.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Declaration], error) {
	return db.PagesBy(ctx, s.log.DB(), declarations, "person_id", persons, caller.Owned("person_id"), db.Desc("received_at"), page)
}

// record runs a mutation on a declaration, which change returns with the steps
// that carry it out. It waits for no vendor, since a receipt is due at once.
func (s *Service) record(ctx context.Context, request operation.Request, change func(*event.Tx) (*Declaration, []operation.Step, error)) (op *operation.Operation, err error) {
	err = s.log.Update(context.WithoutCancel(ctx), func(tx *event.Tx) error {
		var d *Declaration
		op, err = s.engine.Enqueue(tx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
			if d, plan.Steps, err = change(tx); err == nil {
				plan.PersonID, plan.SubjectID = d.PersonID, d.ID
			}
			return plan, err
		})
		if err != nil || d == nil { // A repeated request changes nothing.
			return err
		}
		if d.ClosedAt == nil {
			d.OperationID = op.ID
		}
		tx.Emit(event.Event{Kind: event.DeclarationUpdated, SubjectID: d.ID, PersonID: d.PersonID, Status: new(string(d.StatusGiven(op)))})
		return declarations.Put(tx.Tx, d)
	})
	s.engine.Hurry()
	return op, err
}
