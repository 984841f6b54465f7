package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// pageRows cuts a page from the rows that a contract or consumer has in a period.
func pageRows[K comparable, Row interface{ Order() string }](ctx context.Context, first *int, after *string,
	spanOf func(context.Context, *parking.Period) (parking.Span, error), period *parking.Period, rows func(parking.Span) cache.Ref[K, []Row],
) (*value.Connection[Row], error) {
	span, err := spanOf(ctx, period)
	if err != nil {
		return nil, err
	}
	return paginate(first, after, func() ([]Row, error) { return fetchValue(ctx, rows(span)) }, Row.Order)
}

// pageConsumerRows is pageRows for a consumer. In a list, their rows are picked from the contract's.
func pageConsumerRows[K comparable, Row interface{ Order() string }](ctx context.Context, first *int, after *string,
	c *parking.Consumer, period *parking.Period, rows func(parking.Span) cache.Ref[K, []Row], consumerOf func(Row) value.ID,
) (*value.Connection[Row], error) {
	if !c.InList {
		return pageRows(ctx, first, after, c.Span, period, rows)
	}
	span, err := c.Contract.Span(ctx, period)
	if err != nil {
		return nil, err
	}
	return paginate(first, after, func() (own []Row, _ error) {
		all, err := fetchValue(ctx, rows(span))
		for _, row := range all {
			if consumerOf(row) == c.ID {
				own = append(own, row)
			}
		}
		return own, err
	}, Row.Order)
}

func (r parkingContractResolver) AccountEntries(ctx context.Context, c *parking.Contract, first *int, after *string, period *parking.Period) (*value.Connection[*parking.AccountEntry], error) {
	return pageRows(ctx, first, after, c.Span, period, r.services.Parking.AccountEntries)
}

func (r parkingContractResolver) Sales(ctx context.Context, c *parking.Contract, first *int, after *string, period *parking.Period, exportedOnly bool) (*value.Connection[*parking.Sale], error) {
	return pageRows(ctx, first, after, c.Span, period, r.services.Parking.Sales(exportedOnly))
}

func (r parkingContractResolver) Transactions(ctx context.Context, c *parking.Contract, first *int, after *string, period *parking.Period) (*value.Connection[*parking.Transaction], error) {
	return pageRows(ctx, first, after, c.Span, period, r.services.Parking.Transactions)
}

func (r parkingConsumerResolver) Sales(ctx context.Context, c *parking.Consumer, first *int, after *string, period *parking.Period, exportedOnly bool) (*value.Connection[*parking.Sale], error) {
	return pageConsumerRows(ctx, first, after, c, period, r.services.Parking.Sales(exportedOnly), func(row *parking.Sale) value.ID { return row.ConsumerID })
}

func (r parkingConsumerResolver) Transactions(ctx context.Context, c *parking.Consumer, first *int, after *string, period *parking.Period) (*value.Connection[*parking.Transaction], error) {
	return pageConsumerRows(ctx, first, after, c, period, r.services.Parking.Transactions, func(row *parking.Transaction) value.ID { return row.ConsumerID })
}

func (r queryResolver) ParkingSalesExports(ctx context.Context, first *int, after *string, contractID *value.ID) (*value.Connection[*parking.Export], error) {
	return listFiltered(ctx, r.services.Parking.Exports, contractID, first, after)
}

func (r parkingSalesExportPayloadResolver) Export(ctx context.Context, p *model.ParkingSalesExportPayload) (*parking.Export, error) {
	return load(ctx, "parking export", r.services.Parking.ExportsByOperations, value.OrZero(p.Operation).ID)
}

func (r parkingSaleResolver) Consumer(ctx context.Context, row *parking.Sale) (*parking.Consumer, error) {
	return r.consumer(ctx, row.ConsumerID)
}

func (r parkingTransactionResolver) Consumer(ctx context.Context, row *parking.Transaction) (*parking.Consumer, error) {
	return r.consumer(ctx, row.ConsumerID)
}
