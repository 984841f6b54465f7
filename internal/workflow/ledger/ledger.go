// Package ledger keeps what each person owes: a debt's way from invoice to debit
// to claim, and the money that arrives on that way.
package ledger

import (
	"time"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Options is what the service needs.
type Options struct {
	Log     *event.Log
	Engine  *operation.Engine
	Persons *person.Service
	Parking *parking.Service
	Debits  *debit.Service
	Claims  *claim.Service

	// PassOnPayments books back payments at mediaFinanz. Without it they are left to staff.
	PassOnPayments bool
	// Poll is how often the event log is read for payments.
	Poll time.Duration
	// InvoicePoll is how often entervo is asked about invoices that are owed elsewhere.
	InvoicePoll time.Duration
}

// Service joins the nouns.
type Service struct {
	options Options
	db      *db.DB
	// covers are the configured vendors that hold debts.
	covers []value.Vendor
}

// New returns the service.
func New(options Options) *Service {
	s := &Service{options: options, db: options.Log.DB(), covers: []value.Vendor{}}
	cover := func(vendor value.Vendor, configured error) {
		if configured == nil {
			s.covers = append(s.covers, vendor)
		}
	}
	cover(value.Entervo, options.Parking.Configured())
	cover(value.Micropayment, options.Debits.Configured())
	cover(value.MediaFinanz, options.Claims.Configured())
	operation.Admit(options.Engine, "payInvoice", s.PayInvoice, operation.Allow)
	return s
}
