package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/workflow/declaration"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
)

func (r eventResolver) Text(ctx context.Context, e *event.Event) (string, error) {
	subject, err := r.Subject(ctx, e)
	return timeline.Describe(ctx, e, subject), err
}

func (r eventResolver) StatusLabel(ctx context.Context, e *event.Event) (*string, error) {
	return timeline.StatusLabel(ctx, e.Kind, e.Status), nil
}

func (r utilityContractResolver) StatusLabel(ctx context.Context, c *utility.Contract) (*string, error) {
	status, err := r.Status(ctx, c)
	return timeline.StatusLabel(ctx, event.ContractUpdated, status), err
}

func (r parkingContractResolver) StatusLabel(ctx context.Context, c *parking.Contract) (*string, error) {
	status, err := r.Status(ctx, c)
	return timeline.StatusLabel(ctx, event.ContractUpdated, status), err
}

func (r parkingInvoiceResolver) StatusLabel(ctx context.Context, i *parking.Invoice) (*string, error) {
	status, err := r.Status(ctx, i)
	return timeline.InvoiceLabel(ctx, status), err
}

func (r debitSessionResolver) StatusLabel(ctx context.Context, s *debit.Session) (*string, error) {
	return timeline.StatusLabel(ctx, event.DebitSessionUpdated, &s.Status), nil
}

func (r claimResolver) StatusLabel(ctx context.Context, c *claim.Claim) (string, error) {
	return *timeline.StatusLabel(ctx, event.ClaimUpdated, &c.Status.Phase), nil
}

func (r creditReportResolver) StatusLabel(ctx context.Context, report *credit.Report) (string, error) {
	return *timeline.StatusLabel(ctx, event.CreditReportUpdated, &report.Status), nil
}

func (r operationResolver) StatusLabel(ctx context.Context, op *operation.Operation) (string, error) {
	return *timeline.StatusLabel(ctx, event.OperationUpdated, &op.Status), nil
}

func (r declarationResolver) StatusLabel(ctx context.Context, d *declaration.Declaration) (string, error) {
	status, err := r.Status(ctx, d)
	return *timeline.StatusLabel(ctx, event.DeclarationUpdated, &status), err
}
