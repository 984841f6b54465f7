package debitrun

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

const (
	watcherName = "debit.runs"
	// maxUnderWay is how many of a run's debits are under way at once. It limits the debits that a
	// stop comes too late for, and those that are queued during an outage.
	maxUnderWay = 8
)

// Watcher returns the watcher that executes the runs.
func (s *Service) Watcher() event.Watcher {
	return event.Watcher{Name: watcherName, Every: s.options.Poll, Pass: s.work}
}

// work gives each run a round in turn, until none makes progress.
func (s *Service) work(ctx context.Context, lease *event.Lease) (failure error) {
	ctx = connectors.WithCaller(ctx, "debit run")
	for moved := true; moved; {
		active, err := runs.All(s.db.Read(ctx), db.Where("ended_at IS NULL"), db.Asc("created_at"))
		if err != nil {
			return err
		}
		moved = false
		for _, run := range active {
			advanced, err := s.round(ctx, lease, run)
			moved, failure = moved || advanced, cmp.Or(failure, err)
		}
	}
	return failure
}

// round starts invoices up to maxUnderWay, and advances each that is under way. An
// invoice is marked UnderWay before it is sent, and its idempotency key is its id, so a
// crash at any point neither loses a debit nor repeats one.
func (s *Service) round(ctx context.Context, lease *event.Lease, run *Run) (moved bool, err error) {
	underWay, err := invoices.All(s.db.Read(ctx), db.And(db.Eq("run_id", run.ID), db.Eq("status", UnderWay)), db.Asc("number"))
	if err != nil {
		return false, err
	}
	next, err := invoices.First(s.db.Read(ctx), max(0, maxUnderWay-len(underWay)), db.And(db.Eq("run_id", run.ID), db.Eq("status", Waiting)), db.Asc("number"))
	if err != nil {
		return false, err
	}
	if s.shouldStop(run) {
		next = nil
	}
	for _, i := range next {
		i.Status = UnderWay
	}
	if run, err = s.store(ctx, lease, run.ID, next); err != nil || run.EndedAt != nil {
		return false, err
	}

	underWay = append(underWay, next...)
	changed := make([]*Invoice, len(underWay))
	var calls errgroup.Group
	for n, i := range underWay {
		calls.Go(func() error {
			before := *i
			err := s.advance(ctx, run, i)
			if *i != before {
				changed[n] = i
			}
			return err
		})
	}
	failure := calls.Wait()
	if changed = slices.DeleteFunc(changed, func(i *Invoice) bool { return i == nil }); len(changed) > 0 {
		_, err = s.store(ctx, lease, run.ID, changed)
	}
	return len(changed) > 0 && err == nil, cmp.Or(err, failure)
}

// shouldStop reports whether staff have stopped a run, or it has taken so long that nobody would expect its debits.
func (s *Service) shouldStop(run *Run) bool {
	return run.Status == Stopping || s.db.Now().Sub(run.CreatedAt) > s.options.Expiry
}

// advance starts an invoice's debit, or updates the invoice from the debit's operation.
func (s *Service) advance(ctx context.Context, run *Run, i *Invoice) error {
	op, err := s.options.Engine.ByKey(ctx, run.caller, string(i.id))
	switch {
	case err != nil:
	case op == nil && s.shouldStop(run):
		i.leaveOut(RunStopped, msgStopped)
	case op == nil:
		op, err = s.pay(ctx, run, i)
	case op.Status == operation.Queued && s.shouldStop(run):
		op, err = s.cancel(ctx, run, op)
	}
	if op == nil {
		return err
	}
	switch i.OperationID = op.ID; {
	case !op.Status.Finished():
	case op.Status == operation.Succeeded:
		i.Status = Debited
	case op.Status == operation.Cancelled && len(op.Errors) == 0 && s.shouldStop(run):
		i.leaveOut(RunStopped, msgStopped)
	case len(op.Errors) > 0:
		return cmp.Or(err, s.recordRefusal(ctx, run, i, op))
	default:
		i.Status = Failed
	}
	return err
}

// recordRefusal marks an invoice as left out if a precondition cancelled its debit, and otherwise as failed.
func (s *Service) recordRefusal(ctx context.Context, run *Run, i *Invoice, op *operation.Operation) error {
	steps, err := s.options.Engine.Steps(ctx, run.caller, []value.ID{op.ID})
	if err != nil {
		return err
	}
	first := slices.IndexFunc(steps[op.ID], func(step *operation.Operation) bool { return step.Status != operation.Succeeded })
	switch {
	case first < 0 || steps[op.ID][first].Status != operation.Cancelled:
		i.Status, i.why = Failed, &op.Errors[0]
	case op.Errors[0].Key == msgStopped:
		i.leaveOut(RunStopped, msgStopped)
	default:
		i.Status, i.Reason, i.why = LeftOut, new(NotPayable), &op.Errors[0]
		return s.refineReason(ctx, run, i)
	}
	return nil
}

// pay starts an invoice's debit, or leaves the invoice out and returns nil. It only ever debits the preview's amount.
func (s *Service) pay(ctx context.Context, run *Run, i *Invoice) (*operation.Operation, error) {
	d, err := s.debtOf(ctx, run, i)
	if err != nil {
		return nil, err
	}
	if s.leaveOutUnlessPayable(i, d); i.Status == LeftOut {
		return nil, nil
	}
	if err := s.options.Ledger.CheckNoCredit(ctx, i.PersonID); err != nil {
		return nil, i.leaveOutIfRefused(NotPayable, err)
	}
	in := ledger.PayInvoiceInput{InvoiceID: i.InvoiceID, ExpectedAmount: new(i.Amount.Input())}
	op, err := s.options.Ledger.PayInvoice(ctx, run.caller, in, string(i.id))
	if err := i.leaveOutIfRefused(NotPayable, err); err != nil || op != nil {
		return op, err
	}
	return nil, s.refineReason(ctx, run, i)
}

// refineReason uses what the ledger has just found at the vendors to say why an invoice is left out.
func (s *Service) refineReason(ctx context.Context, run *Run, i *Invoice) error {
	d, err := s.debtOf(ctx, run, i)
	if d != nil {
		s.leaveOutUnlessPayable(i, d)
	}
	return err
}

func (s *Service) debtOf(ctx context.Context, run *Run, i *Invoice) (*ledger.Debt, error) {
	debts, err := s.options.Ledger.DebtsByIDs(ctx, run.caller, []value.ID{i.DebtID})
	return debts[i.DebtID], err
}

// cancel cancels a debit. It returns op unchanged if the debit may have reached Micropayment meanwhile.
func (s *Service) cancel(ctx context.Context, run *Run, op *operation.Operation) (*operation.Operation, error) {
	cancelled, err := s.options.Engine.Cancel(ctx, run.caller, operation.CancelInput{OperationID: op.ID})
	if _, tooLate := errors.AsType[value.UserErrors](err); tooLate {
		return op, nil
	}
	return cancelled, err
}
