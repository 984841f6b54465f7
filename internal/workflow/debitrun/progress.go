package debitrun

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// store saves changed invoices, updates the run and its operation, and returns the updated run.
func (s *Service) store(ctx context.Context, lease *event.Lease, id value.ID, changed []*Invoice) (run *Run, err error) {
	locks := []value.ID{id}
	for _, i := range changed {
		locks = append(locks, i.PersonID)
	}
	err = lease.UpdateFor(ctx, locks, func(tx *event.Tx) error {
		if run, err = runs.Get(tx, id); err != nil {
			return err
		}
		for _, i := range changed {
			if err := invoices.Update(tx.Tx, i); err != nil {
				return err
			}
		}
		if s.shouldStop(run) {
			run.Status = Stopping
			if err := leaveOutWaiting(tx, run); err != nil {
				return err
			}
		}
		return s.reportProgress(tx, run, len(changed) > 0)
	})
	return run, err
}

func leaveOutWaiting(tx *event.Tx, run *Run) error {
	why, err := json.Marshal(value.UserError{Code: value.Conflict, Key: msgStopped})
	if err != nil {
		return err
	}
	return tx.Exec(`UPDATE debit_run_invoices SET status = ?, reason = ?, explanation = ? WHERE run_id = ? AND status = ?`,
		LeftOut, RunStopped, string(why), run.ID, Waiting)
}

// reportProgress updates the run's operation, and ends a run that has nothing
// left to do. It emits no event for a run that only waits.
func (s *Service) reportProgress(tx *event.Tx, run *Run, progressed bool) error {
	totals, err := totalsOf(tx, run.ID)
	if err != nil {
		return err
	}
	count, stopped := map[InvoiceStatus]int{}, 0
	for _, t := range totals {
		if count[t.Status] += t.Count; value.OrZero(t.Reason) == RunStopped {
			stopped = t.Count
		}
	}
	left, status := count[Waiting]+count[UnderWay], operation.Running
	if left == 0 {
		if run.Status, run.EndedAt = Finished, &tx.Now; stopped > 0 {
			run.Status = Stopped
		}
		status = endStatus(count[Debited], count[Failed], stopped)
	}
	if err := runs.Update(tx.Tx, run); err != nil || left > 0 && !progressed {
		return err
	}
	text := fmt.Sprintf("%d debited, %d failed, %d left out, %d to go", count[Debited], count[Failed], count[LeftOut], left)
	return s.options.Engine.Report(tx, run.OperationID, status, operation.Progress{Code: string(run.Status), Text: &text})
}

func endStatus(debited, failed, stopped int) operation.Status {
	switch {
	case failed+stopped == 0:
		return operation.Succeeded
	case debited > 0:
		return operation.PartiallySucceeded
	case failed > 0:
		return operation.Failed
	default:
		return operation.Cancelled
	}
}
