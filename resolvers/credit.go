package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) creditReport(ctx context.Context, id value.ID) (*credit.Report, error) {
	return load(ctx, "creditReport", r.services.Credit.ByIDs, id)
}

func (r *Resolver) creditNode(ctx context.Context, id value.ID) (value.Node, error) {
	if id.Prefix() != credit.Prefix {
		return nil, nil
	}
	return asNode(r.creditReport(ctx, id))
}

func (r queryResolver) CreditReport(ctx context.Context, id value.ID) (*credit.Report, error) {
	return byName(ctx, r.services.Credit.Configured(), r.creditReport, id)
}

func (r queryResolver) CreditReports(ctx context.Context, first *int, after *string, filter *credit.Filter, order credit.Order) (*value.Connection[*credit.Report], error) {
	page, err := pageOf(first, after)
	if err != nil {
		return nil, err
	}
	return r.services.Credit.List(ctx, caller(ctx), value.OrZero(filter), order, page)
}

func (r personResolver) CreditReports(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*credit.Report], error) {
	return loadPage(ctx, "creditReports", r.services.Credit.OfPersons, p.ID, first, after)
}

func (r subscriptionResolver) CreditReportUpdated(ctx context.Context, id value.ID) (<-chan *credit.Report, error) {
	return follow(ctx, r.services.Log, r.services.Credit.Configured(), r.creditReport, id)
}

func (r creditReportPayloadResolver) CreditReport(ctx context.Context, p *model.CreditReportPayload) (*credit.Report, error) {
	return r.creditReport(ctx, p.SubjectID())
}

func (r creditReportResolver) Subject(ctx context.Context, report *credit.Report) (*person.Person, error) {
	return r.person(ctx, report.PersonID)
}

func (r creditReportResolver) Monitoring(_ context.Context, report *credit.Report) (*credit.Monitoring, error) {
	return r.services.Credit.Monitoring(report), nil
}

func (r creditReportResolver) Content(ctx context.Context, report *credit.Report) (*credit.Content, error) {
	return load(ctx, "creditContent", r.services.Credit.Contents, report.CurrentDeliveryID)
}

func (r creditReportResolver) PDF(ctx context.Context, report *credit.Report) (*download.Link, error) {
	current, err := load(ctx, "creditDelivery", r.services.Credit.Deliveries, report.CurrentDeliveryID)
	if err != nil {
		return nil, err
	}
	return r.services.Credit.PDF(ctx, caller(ctx), current)
}

func (r creditReportResolver) History(ctx context.Context, report *credit.Report, first *int, after *string) (*value.Connection[*credit.Delivery], error) {
	return loadPage(ctx, "creditHistory", r.services.Credit.Histories, report.ID, first, after)
}

func (r creditReportResolver) Freshness(ctx context.Context, report *credit.Report) (*value.Freshness, error) {
	if !report.MonitoredOn(value.Today(r.services.Log.DB().Now())) {
		return report.Delivered(), nil
	}
	return r.services.Feeds.Freshness(ctx, value.Creditreform, report.Delivered())
}

func (r creditDeliveryResolver) Content(ctx context.Context, d *credit.Delivery) (*credit.Content, error) {
	return load(ctx, "creditContent", r.services.Credit.Contents, d.ID)
}

func (r creditDeliveryResolver) PDF(ctx context.Context, d *credit.Delivery) (*download.Link, error) {
	return r.services.Credit.PDF(ctx, caller(ctx), d)
}
