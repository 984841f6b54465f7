package ledger

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	recoveryWatcher = "account.recovery"
	// recoveryKey names the identity that the database had when the last recovery began.
	recoveryKey = "identity at the last recovery"
	// maxBackupAge is how long after its payment a debt is still searched for a lost claim.
	maxBackupAge = 90 * 24 * time.Hour
	// gapRetention is how long a gap is remembered: the longest that a lost claim is expected to stay out of the feeds.
	gapRetention = 365 * 24 * time.Hour
)

// RestoreNoticed is the task that opens when the database turns out to be a restored backup.
var RestoreNoticed = task.NewKind("RESTORE_NOTICED", task.Done)

var msgRestoreNoticed = value.NewMessage("account.task.restoreNoticed",
	"A vendor has a debit or a claim that this database lacks, so it seems to have been restored. The gateway reads debits and claims again before it moves money. If it was restored, have the operator run `stadttor recover`.",
	"Ein Anbieter hat eine Lastschrift oder Forderung, die dieser Datenbank fehlt; sie wurde wohl wiederhergestellt. Das Gateway liest Lastschriften und Forderungen neu, bevor es Geld bewegt. Falls ja, bitte `stadttor recover` ausführen lassen.")

// Recover marks a restored database: no money moves for a person until their vendors have been read again.
func Recover(tx *event.Tx) error { return errors.Join(storeIdentity(tx, true), startRecovery(tx)) }

// startRecovery marks every person who can have debits or claims as recovering.
func startRecovery(tx *event.Tx) error {
	identity, err := tx.DB().Identity(tx)
	if err != nil {
		return err
	}
	return errors.Join(db.SetMetadata(tx.Tx, recoveryKey, identity), tx.Exec(`INSERT INTO ledger_recoveries (person_id)
		SELECT person_id FROM (SELECT person_id FROM bank_accounts UNION SELECT person_id FROM debit_sessions
			UNION SELECT person_id FROM claims UNION SELECT person_id FROM contracts WHERE vendor = ?) AS payers
		WHERE TRUE ON CONFLICT DO NOTHING`, value.Entervo), tx.Trigger(recoveryWatcher))
}

// handleDetectedRestore runs when a person's debit or claim turns out to be lost. It starts
// a recovery and tells staff, unless the recovery that is under way explains the loss.
func handleDetectedRestore(tx *event.Tx, personID value.ID) error {
	if expected, err := lossIsExpected(tx, personID); expected || err != nil {
		return err
	}
	if err := startRecovery(tx); err != nil {
		return err
	}
	if open, err := db.Value[int](tx, `SELECT COUNT(*) FROM tasks WHERE kind = ? AND closed_at IS NULL`, RestoreNoticed); open > 0 || err != nil {
		return err
	}
	return task.Open(tx, task.Task{Kind: RestoreNoticed, Cause: string(task.Prefix.New()), Reasons: task.Because(msgRestoreNoticed)})
}

// lossIsExpected reports whether a person still waits for a recovery that began on this very database.
// Any other loss points to a further restore, after which those who have been recovered must be read again.
func lossIsExpected(tx *event.Tx, personID value.ID) (bool, error) {
	beganOn, err := db.Metadata(tx, recoveryKey)
	if err != nil {
		return false, err
	}
	if identity, err := tx.DB().Identity(tx); identity != beganOn || err != nil {
		return false, err
	}
	return isRecovering(tx, personID)
}

func isRecovering(r db.Reader, personID value.ID) (bool, error) {
	count, err := db.Value[int](r, `SELECT COUNT(*) FROM ledger_recoveries WHERE person_id = ?`, personID)
	return count > 0, err
}

// recoverAll recovers each person who is marked. If one fails, it
// continues, and the next pass tries that person again.
func (s *Service) recoverAll(ctx context.Context, _ *event.Lease) (failure error) {
	for after := value.ID(""); ; {
		due, err := db.Values[value.ID](s.db.Read(ctx), `SELECT person_id FROM ledger_recoveries WHERE person_id > ? ORDER BY person_id LIMIT ?`, after, batch)
		if len(due) == 0 {
			return cmp.Or(err, failure)
		}
		for _, after = range due {
			failure = cmp.Or(failure, s.recoverPerson(connectors.WithLowPriority(ctx), after))
		}
	}
}

// recoverPerson reads a person's debits, claims and invoices again. It
// does nothing unless they are marked as recovering.
func (s *Service) recoverPerson(ctx context.Context, personID value.ID) error {
	if due, err := isRecovering(s.db.Read(ctx), personID); !due {
		return err
	}
	if err := s.options.Debits.CatchUp(ctx, personID); err != nil {
		return err
	}
	invoices, missing, err := s.readInvoices(ctx, []value.ID{personID})
	if err = cmp.Or(err, missing[personID]); err != nil {
		return err
	}
	claims, err := claim.Of(s.db.Read(ctx), []value.ID{personID})
	for _, c := range claims[personID] {
		if slices.Contains(s.covers, value.MediaFinanz) {
			err = cmp.Or(err, s.options.Claims.Refresh(ctx, s.options.Log, c.ID))
		}
	}
	if err != nil {
		return err
	}
	a, err := s.loadOne(s.db.Read(ctx), personID, invoices...)
	if err != nil {
		return err
	}
	for _, d := range a.debts {
		// The cached list can be old, or lack an invoice that has been paid.
		if d.invoice.number != "" && (d.invoice.due || d.invoice.open > 0) && (d.debit() != nil || d.claim() != nil) {
			invoice, err := s.invoiceByNumber(ctx, personID, d.InvoiceID, d.invoice.number)
			if err != nil {
				return err
			}
			invoices = append(invoices, invoice)
		}
		if d.Open.Cents > 0 || d.lastPaymentOrWriteOff() != nil && a.now.Sub(d.lastPaymentOrWriteOff().At) < maxBackupAge {
			if _, err := s.findLostClaim(ctx, d, claimSearch{restored: true, invoices: invoices}); err != nil {
				return err
			}
		}
	}
	return s.update(ctx, personID, func(tx *event.Tx) error {
		if _, err := s.syncAccount(tx, personID, invoices...); err != nil {
			return err
		}
		return tx.Exec(`DELETE FROM ledger_recoveries WHERE person_id = ?`, personID)
	})
}
