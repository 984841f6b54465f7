package report

import (
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// reconcileDebits compares each of Micropayment's transactions with the entries that have
// it as their source. A return has two of those, one for its fee.
func (s *Service) reconcileDebits(ctx context.Context, r *Reconciliation, from, until value.Date) error {
	if err := s.CatchUp(ctx); err != nil {
		return err
	}
	period := between("at", &from, &until)
	query := `SELECT id, CAST(SUM(theirs) AS BIGINT), CAST(SUM(ours) AS BIGINT), MAX(kind), MAX(no_debt) FROM (
			SELECT id, amount AS theirs, 0 AS ours, kind, CASE WHEN in_ledger THEN 0 ELSE 1 END AS no_debt FROM debit_transactions WHERE ` + period.SQL() + `
			UNION ALL
			SELECT REPLACE(source, '/fee', ''), 0, -amount, '', 0 FROM ledger_entries WHERE ` + period.SQL() + ` AND vendor = ? AND source LIKE ?
		) AS sides GROUP BY id`
	args := append(slices.Concat(period.Args(), period.Args()), value.Micropayment, string(debit.TransactionPrefix)+"%")
	return s.db.Read(ctx).Each(query, args, func(scan db.Scan) error {
		var (
			d      ReconciliationDifference
			id     value.ID
			kind   debit.TransactionKind
			noDebt int
		)
		err := scan(&id, &d.AtVendor, &d.InLedger, &kind, &noDebt)
		d.SubjectID, d.Reference, _ = debit.TransactionPrefix.Split(id)
		switch {
		case kind == "":
			d.Reason = OnlyInLedger
		case noDebt == 1:
			d.Reason = NotForADebt
		case kind == debit.External:
			d.Reason = PaidElsewhere
		default:
			d.Reason = NotInLedger
		}
		r.add(d)
		return err
	})
}
