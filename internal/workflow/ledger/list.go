package ledger

import (
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// PageOfDebts returns the stored debts that match a condition on their table, brought up to date.
func (s *Service) PageOfDebts(ctx context.Context, caller auth.Caller, where db.Cond, order db.Order, page value.Page) (*value.Connection[*Debt], error) {
	rows, err := debts.Page(ctx, s.db, db.And(caller.Owned("person_id"), where), order, page)
	if err != nil {
		return nil, err
	}
	current, err := debtsOf(ctx, s, rows.Nodes, func(d *Debt) (value.ID, value.ID) { return d.PersonID, d.ID })
	return value.MapConnection(rows, func(row *Debt) *Debt {
		if d := current[row]; d != nil {
			return d
		}
		return row
	}), err
}

// PageOfEntries returns the entries that match a condition on their table.
func (s *Service) PageOfEntries(ctx context.Context, caller auth.Caller, where db.Cond, order db.Order, page value.Page) (*value.Connection[*Entry], error) {
	return entries.Page(ctx, s.db, db.And(caller.Owned("person_id"), where), order, page)
}

// CheckNoCredit refuses while money of a person's waits to be assigned, since it may be meant for any of their debts.
func (s *Service) CheckNoCredit(ctx context.Context, personID value.ID) error {
	a, err := s.loadOne(s.db.Read(ctx), personID)
	if err != nil {
		return err
	}
	return a.checkNoCredit("")
}

// DueOn is nil unless the debt began as an invoice with a due day.
func (d *Debt) DueOn() *value.Date { return d.invoice.dueOn }

// Overdue reports whether something is open that should have been paid, and no debit is on its way.
func (d *Debt) Overdue() bool {
	pastDue := d.invoice.dueOn != nil && d.invoice.dueOn.Before(value.Today(d.now))
	return d.Open.Cents > 0 && d.Stage != BeingDebited && (d.Stage != Invoiced || pastDue)
}

// WhereOverdue is Debt.Overdue as a condition on the table.
func WhereOverdue(today value.Date) db.Cond {
	return db.Where(`open_amount > 0 AND stage <> ? AND (stage <> ? OR due_on IS NOT NULL AND due_on < ?)`, BeingDebited, Invoiced, today)
}

// WherePayable matches the stored debts for which ObstacleToPaying is "".
func (s *Service) WherePayable() db.Cond {
	if s.options.Debits.Configured() != nil {
		return db.Never
	}
	blocking := db.In("kind", append(slices.Clone(blockingKinds), UnbookedPayment))
	return db.And(
		db.Where(`open_amount > 0 AND stage <> ? AND (invoice_obstacle IS NULL OR invoice_obstacle = ?)`, BeingDebited, parking.NothingOpen),
		db.Where(`id NOT IN (SELECT subject_id FROM tasks WHERE closed_at IS NULL AND subject_id IS NOT NULL AND `+blocking.SQL()+`)`, blocking.Args()...),
		db.Where(`id NOT IN (SELECT d.id FROM claims c CROSS JOIN debts d
			WHERE c.phase = ? AND d.person_id = c.person_id AND d.claims LIKE '%"' || c.id || '"%')`, claim.Submitting))
}
