package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r utilityContractResolver) usage(ctx context.Context, c *utility.Contract) (*utility.Usage, error) {
	return load(ctx, "usage", r.services.Utility.Usages, c.ID)
}

// fromUsage resolves a field that follows from a contract's terms and readings.
func fromUsage[T any](ctx context.Context, r utilityContractResolver, c *utility.Contract, derive func(utility.Terms, *utility.Usage) *T) (*T, error) {
	terms, err := r.terms(ctx, c)
	if err != nil {
		return nil, err
	}
	usage, err := r.usage(ctx, c)
	if err != nil {
		return nil, err
	}
	return derive(terms, usage), nil
}

func (r utilityContractResolver) Consumption(ctx context.Context, c *utility.Contract, by utility.Interval, from, until *value.Date) ([]*utility.Consumption, error) {
	usage, err := r.usage(ctx, c)
	return usage.By(by, from, until), err
}

func (r utilityContractResolver) YearlyUse(ctx context.Context, c *utility.Contract) (*value.Decimal, error) {
	return fromUsage(ctx, r, c, r.services.Utility.ExpectedYearlyUse)
}

func (r utilityContractResolver) SuggestedInstalment(ctx context.Context, c *utility.Contract) (*value.Money, error) {
	return fromUsage(ctx, r, c, r.services.Utility.SuggestedInstalment)
}

func (r utilityContractResolver) InstalmentRange(ctx context.Context, c *utility.Contract) (*utility.MoneyRange, error) {
	return fromUsage(ctx, r, c, r.services.Utility.InstalmentRange)
}
