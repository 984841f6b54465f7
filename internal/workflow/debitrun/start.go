package debitrun

import (
	"cmp"
	"context"
	"strconv"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const startMutation = "startDebitRun"

var (
	msgOverLimit = value.NewMessage("debitRun.overLimit",
		"{0} invoices over {1} are payable by now, so nothing was debited. Look at the preview again.",
		"Inzwischen sind {0} Rechnungen über {1} zahlbar; es wurde daher nichts eingezogen. Bitte die Vorschau erneut ansehen.")
	msgRunning = value.NewMessage("debitRun.running",
		"The run {0} is debiting this month already.", "Der Lauf {0} zieht diesen Monat bereits ein.")
)

// StartInput names the month to debit, and the highest total that may be debited.
type StartInput struct {
	Month  *value.YearMonth
	MaxSum value.MoneyInput
}

// StopInput names a run to stop.
type StopInput struct{ DebitRunID value.ID }

// Start records a run with the invoices of its preview. The watcher debits them.
func (s *Service) Start(ctx context.Context, caller auth.Caller, in StartInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	var preview *Preview
	request := operation.Request{Caller: caller, Mutation: startMutation, Key: key, Input: in, Before: func(ctx context.Context) (err error) {
		check := value.NewCheck()
		limit := check.Euros("maxSum", in.MaxSum, 0)
		if err := check.Err(); err != nil {
			return err
		}
		if preview, err = s.Preview(ctx, caller, in.Month, false); err == nil && preview.Sum.Cents > limit.Cents {
			return value.Refuse(value.Conflict, "maxSum", msgOverLimit, strconv.Itoa(preview.Count), preview.Sum.String())
		}
		return err
	}}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		run := &Run{ID: prefix.New(), Status: Running, CreatedAt: tx.Now, month: preview.Month.String(), caller: caller}
		if other, err := runs.Find(tx, db.Eq("month", run.month), db.Eq("status", Running)); other != nil || err != nil {
			return plan, cmp.Or[error](err, value.Refuse(value.Conflict, "month", msgRunning, string(value.OrZero(other).ID)))
		}
		for _, i := range preview.All {
			i.id, i.runID = prefix.Child(run.ID, strconv.FormatInt(i.Number, 10)), run.ID
		}
		if err := runs.Insert(tx.Tx, run); err != nil {
			return plan, err
		}
		return operation.Plan{SubjectID: run.ID, StaffOnly: true, Managed: true}, cmp.Or(invoices.InsertAll(tx.Tx, preview.All), tx.Trigger(watcherName))
	})
}

// linkOperation ties a run to its operation, whose id is not known while it is planned.
func linkOperation(tx *event.Tx, op *operation.Operation) error {
	if op.Kind != startMutation || op.Status != operation.Running {
		return nil
	}
	return tx.Exec(`UPDATE debit_runs SET operation_id = ? WHERE id = ?`, op.ID, op.SubjectID)
}

// Stop tells the watcher to end a run. It does nothing for a run that has ended.
func (s *Service) Stop(ctx context.Context, caller auth.Caller, in StopInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "stopDebitRun", Key: key, Input: in}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		run, err := runs.Find(tx, db.Eq("id", in.DebitRunID))
		if run == nil {
			return plan, cmp.Or[error](err, value.Missing("debitRunId"))
		}
		if run.Status == Running {
			run.Status = Stopping
			err = cmp.Or(runs.Update(tx.Tx, run), tx.Trigger(watcherName))
		}
		return operation.Plan{SubjectID: run.ID, StaffOnly: true}, err
	})
}
