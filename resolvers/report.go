package resolvers

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
	"github.com/stadttor/stadttor/internal/workflow/report"
)

func (r queryResolver) Debts(ctx context.Context, first *int, after *string, filter *report.DebtFilter, order report.DebtOrder) (*value.Connection[*ledger.Debt], error) {
	return listOrdered(ctx, r.services.Reports.Debts, filter, order, first, after)
}

func (r queryResolver) DebtTotals(ctx context.Context, by []report.DebtGrouping, filter *report.DebtFilter) ([]*report.DebtTotal, error) {
	return r.services.Reports.DebtTotals(ctx, caller(ctx), value.OrZero(filter), by)
}

func (r debtResolver) Person(ctx context.Context, d *ledger.Debt) (*person.Person, error) {
	return r.person(ctx, d.PersonID)
}

func (r debtResolver) Vendor(_ context.Context, d *ledger.Debt) (*value.Vendor, error) {
	return report.CollectorOf(d.Stage), nil
}

func (r queryResolver) LedgerEntries(ctx context.Context, first *int, after *string, filter *report.LedgerEntryFilter, order report.LedgerEntryOrder) (*value.Connection[*ledger.Entry], error) {
	return listOrdered(ctx, r.services.Reports.Entries, filter, order, first, after)
}

func (r queryResolver) LedgerTotals(ctx context.Context, by []report.LedgerGrouping, filter *report.LedgerTotalFilter) ([]*report.LedgerTotal, error) {
	return r.services.Reports.LedgerTotals(ctx, caller(ctx), value.OrZero(filter), by)
}

func (r queryResolver) ReturnRates(ctx context.Context, from, until *value.YearMonth) ([]*report.ReturnRate, error) {
	return r.services.Reports.ReturnRates(ctx, caller(ctx), from, until)
}

func (r queryResolver) RecoveryByCohort(ctx context.Context, from, until *value.YearMonth, afterMonths []int) ([]*report.RecoveryCohort, error) {
	return r.services.Reports.RecoveryByCohort(ctx, caller(ctx), from, until, afterMonths)
}

func (r queryResolver) TaskTotals(ctx context.Context, createdBefore *time.Time) ([]*report.TaskTotal, error) {
	return r.services.Reports.TaskTotals(ctx, caller(ctx), createdBefore)
}

func (r queryResolver) Reconciliation(ctx context.Context, vendor report.ReconciledVendor, from, until *value.Date) (*report.Reconciliation, error) {
	return r.services.Reports.Reconcile(ctx, caller(ctx), vendor, from, until)
}

func (r reconciliationResolver) Differences(_ context.Context, of *report.Reconciliation, first *int, after *string) (*value.Connection[*report.ReconciliationDifference], error) {
	return paginate(first, after, func() ([]*report.ReconciliationDifference, error) { return of.Items, nil }, (*report.ReconciliationDifference).Key)
}

func (r reconciliationDifferenceResolver) Subject(ctx context.Context, d *report.ReconciliationDifference) (value.Node, error) {
	return r.node(ctx, d.SubjectID)
}
