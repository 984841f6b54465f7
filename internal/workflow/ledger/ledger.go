// Package ledger keeps what each person owes, as an append-only list of entries.
//
// A debt can exist at three vendors: as an invoice, as debits and as claims. These are its copies. The ledger
// records what each copy shows, and forwards a payment on one copy to the others, once. (The API calls this
// "passing on".) The forwarded payment then appears in that vendor's data. This echo is not counted again.
// Each write that moves money is checked again when it is sent.
package ledger

import (
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/connectors"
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

	// PassOnPayments makes the gateway forward a payment to the debt's other debits and claims. Otherwise staff book it.
	PassOnPayments bool
	// Poll is how often the event log is read for payments.
	Poll time.Duration
	// InvoicePoll is how often entervo is asked about invoices that are owed elsewhere.
	InvoicePoll time.Duration
}

// Service keeps the ledger, and takes the requests that move money.
type Service struct {
	options Options
	db      *db.DB
	// covers are the configured vendors that hold debts.
	covers []value.Vendor
	passOn map[value.Vendor]bool
}

// New returns the service.
func New(options Options) *Service {
	s := &Service{options: options, db: options.Log.DB(), covers: []value.Vendor{}, passOn: map[value.Vendor]bool{}}
	cover := func(vendor value.Vendor, configured error) {
		if configured == nil {
			s.covers, s.passOn[vendor] = append(s.covers, vendor), options.PassOnPayments
		}
	}
	cover(value.Entervo, options.Parking.Configured())
	cover(value.Micropayment, options.Debits.Configured())
	cover(value.MediaFinanz, options.Claims.Configured())
	// payInvoice takes no debt whose debit has come back, so it needs no limit on repeats.
	operation.Admit(options.Engine, "payInvoice", s.PayInvoice, operation.Allow)
	operation.Admit(options.Engine, "payDebt", s.PayDebt, s.payDebtRule)
	options.Engine.AddPrecondition(s.precondition)
	options.Engine.HandleTasks(UnbookedPayment, s.handlePaymentTask)
	options.Engine.HandleTasks(UnassignedCredit, s.handlePaymentTask)
	options.Debits.OnRestore(handleDetectedRestore)
	options.Claims.CheckPaymentsWith(s.checkClaimPayment)
	return s
}

// update runs a transaction on one person's account.
func (s *Service) update(ctx context.Context, personID value.ID, change func(*event.Tx) error) error {
	return s.options.Log.UpdateFor(ctx, []value.ID{personID}, change)
}

// vendorIsDown reports whether an error means that a vendor gave no answer, as opposed to a refusal.
func vendorIsDown(err error) bool {
	failure, fromVendor := errors.AsType[*connectors.Error](err)
	return fromVendor && failure.Class != connectors.Refused || errors.Is(err, errStale)
}
