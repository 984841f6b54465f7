package resolvers

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) invoice(ctx context.Context, id value.ID) (*parking.Invoice, error) {
	c, err := r.parkingParent(ctx, parking.InvoicePrefix, id)
	if c == nil {
		return nil, err
	}
	invoices, err := fetchList(ctx, r.services.Parking.Invoices(c), c.Invoice)
	return firstOf(invoices, func(invoice *parking.Invoice) bool { return invoice.ID == id }), err
}

func (r parkingInvoiceResolver) Open(ctx context.Context, i *parking.Invoice) (*value.Money, error) {
	return fetchField(ctx, r.services.Parking.Payment(i), func(p *parking.Payment) *value.Money { return p.Open })
}

func (r parkingInvoiceResolver) Status(ctx context.Context, i *parking.Invoice) (*parking.InvoiceStatus, error) {
	return fetchField(ctx, r.services.Parking.Payment(i), func(p *parking.Payment) *parking.InvoiceStatus { return new(r.services.Parking.StatusOf(p)) })
}

func (r parkingInvoiceResolver) PayStatus(ctx context.Context, i *parking.Invoice) (*int, error) {
	return fetchField(ctx, r.services.Parking.Payment(i), func(p *parking.Payment) *int { return p.PayStatus })
}

func (r parkingInvoiceResolver) DueAt(ctx context.Context, i *parking.Invoice) (*time.Time, error) {
	return fetchField(ctx, r.services.Parking.Payment(i), func(p *parking.Payment) *time.Time { return p.DueAt })
}

func (r parkingInvoiceResolver) PaidAt(ctx context.Context, i *parking.Invoice) (*time.Time, error) {
	return fetchField(ctx, r.services.Parking.Payment(i), func(p *parking.Payment) *time.Time { return p.PaidAt })
}

func (r parkingInvoiceResolver) Reminders(ctx context.Context, i *parking.Invoice) (*int, error) {
	return fetchField(ctx, r.services.Parking.Payment(i), func(p *parking.Payment) *int { return &p.Reminders })
}

func (r parkingInvoiceResolver) RemindedAt(ctx context.Context, i *parking.Invoice) (*time.Time, error) {
	return fetchField(ctx, r.services.Parking.Payment(i), func(p *parking.Payment) *time.Time { return p.RemindedAt })
}

func (r parkingInvoiceResolver) Items(ctx context.Context, i *parking.Invoice) ([]*parking.Sale, error) {
	return fetchField(ctx, r.services.Parking.Payment(i), func(p *parking.Payment) []*parking.Sale { return p.Items })
}

func (r parkingInvoiceResolver) debt(ctx context.Context, i *parking.Invoice) (*parking.Debt, error) {
	payment, err := fetchValue(ctx, r.services.Parking.Payment(i))
	if err != nil {
		return nil, err
	}
	details, err := parkingContractResolver(r).Details(ctx, i.Contract)
	return r.services.Parking.DebtOf(i, payment, details), err
}

func (r parkingInvoiceResolver) Overdue(ctx context.Context, i *parking.Invoice) (*bool, error) {
	// The contract's payment method does not matter here, and reading it would take a call.
	return fetchField(ctx, r.services.Parking.Payment(i), func(p *parking.Payment) *bool {
		return &r.services.Parking.DebtOf(i, p, &parking.Details{}).Overdue
	})
}

func (r parkingInvoiceResolver) PDF(ctx context.Context, i *parking.Invoice) (*download.Link, error) {
	return r.services.Links.Sign(ctx, i.ID)
}
