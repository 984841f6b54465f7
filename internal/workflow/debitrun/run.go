// Package debitrun debits all payable parking invoices of a month. It moves no money itself:
// each invoice goes through the ledger's PayInvoice, with all of its checks. That is why
// a run can be repeated, or overlap with a customer's own payment, without a second debit.
package debitrun

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

const prefix value.Prefix = "run"

// Status is the state of a run.
type Status string

// The statuses.
const (
	Running  Status = "RUNNING"
	Stopping Status = "STOPPING"
	Stopped  Status = "STOPPED"
	Finished Status = "FINISHED"
)

// Run is one pass over a month's invoices.
type Run struct {
	ID          value.ID
	Status      Status
	OperationID value.ID
	CreatedAt   time.Time
	EndedAt     *time.Time

	month  string
	caller auth.Caller
}

// Month is that of the run's invoices.
func (r *Run) Month() (value.YearMonth, error) { return value.ParseYearMonth(r.month) }

var runs = db.NewTable("debit_runs", func(r *Run) []db.Column {
	return []db.Column{
		db.Col("id", &r.ID),
		db.Col("month", &r.month),
		db.Col("status", &r.Status),
		db.Col("caller_issuer", &r.caller.Issuer),
		db.Col("caller_subject", &r.caller.Subject),
		db.Col("caller_role", &r.caller.Role),
		db.Blank("operation_id", &r.OperationID),
		db.Col("created_at", &r.CreatedAt),
		db.Col("ended_at", &r.EndedAt),
	}
})

// Options is what the service needs.
type Options struct {
	Log    *event.Log
	Engine *operation.Engine
	Ledger *ledger.Service
	Debits *debit.Service
	// Poll is how often a run that waits for a vendor tries again.
	Poll time.Duration
	// Expiry is how long a run may take before it stops by itself.
	Expiry time.Duration
}

// Service previews, starts, executes and stops runs.
type Service struct {
	options Options
	db      *db.DB
}

// New returns the service.
func New(options Options) *Service {
	options.Engine.Observe(linkOperation)
	s := &Service{options: options, db: options.Log.DB()}
	options.Engine.AddPrecondition(s.precondition)
	return s
}

// ByIDs returns runs to staff.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Run, error) {
	return db.ByKeys(s.db.Read(ctx), runs, ids, caller.StaffOnly())
}

// List returns a page of runs, newest first.
func (s *Service) List(ctx context.Context, caller auth.Caller, page value.Page) (*value.Connection[*Run], error) {
	return runs.Page(ctx, s.db, caller.StaffOnly(), db.Desc("created_at"), page)
}
