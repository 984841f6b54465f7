package resolvers

import (
	"context"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/debitrun"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

func (r queryResolver) DebitRunPreview(ctx context.Context, month *value.YearMonth, recheck bool) (*debitrun.Preview, error) {
	return r.services.DebitRuns.Preview(ctx, caller(ctx), month, recheck)
}

func (r queryResolver) DebitRun(ctx context.Context, id value.ID) (*debitrun.Run, error) {
	return load(ctx, "debit run", r.services.DebitRuns.ByIDs, id)
}

func (r queryResolver) DebitRuns(ctx context.Context, first *int, after *string) (*value.Connection[*debitrun.Run], error) {
	return list(ctx, r.services.DebitRuns.List, first, after)
}

func (r debitRunPayloadResolver) DebitRun(ctx context.Context, p *model.DebitRunPayload) (*debitrun.Run, error) {
	return queryResolver(r).DebitRun(ctx, p.SubjectID())
}

func (r debitRunPreviewResolver) Invoices(_ context.Context, p *debitrun.Preview, first *int, after *string, status []debitrun.InvoiceStatus) (*value.Connection[*debitrun.Invoice], error) {
	return paginate(first, after, func() ([]*debitrun.Invoice, error) {
		return slices.DeleteFunc(slices.Clone(p.All), func(i *debitrun.Invoice) bool { return status != nil && !slices.Contains(status, i.Status) }), nil
	}, func(i *debitrun.Invoice) int64 { return i.Number })
}

func (r debitRunResolver) Operation(ctx context.Context, run *debitrun.Run) (*operation.Operation, error) {
	return r.operation(ctx, run.OperationID)
}

func (r debitRunResolver) Totals(ctx context.Context, run *debitrun.Run) ([]*debitrun.Total, error) {
	return r.services.DebitRuns.Totals(ctx, run)
}

func (r debitRunResolver) Invoices(ctx context.Context, run *debitrun.Run, first *int, after *string, status []debitrun.InvoiceStatus) (*value.Connection[*debitrun.Invoice], error) {
	page, err := pageOf(first, after)
	if err != nil {
		return nil, err
	}
	return r.services.DebitRuns.Invoices(ctx, caller(ctx), run, status, page)
}

func (r debitRunInvoiceResolver) Person(ctx context.Context, i *debitrun.Invoice) (*person.Person, error) {
	return r.person(ctx, i.PersonID)
}

func (r debitRunInvoiceResolver) Debt(ctx context.Context, i *debitrun.Invoice) (*ledger.Debt, error) {
	return r.debtByID(ctx, i.DebtID)
}

func (r debitRunInvoiceResolver) Operation(ctx context.Context, i *debitrun.Invoice) (*operation.Operation, error) {
	return r.operation(ctx, i.OperationID)
}
