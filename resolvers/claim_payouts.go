package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r queryResolver) ClaimPayouts(ctx context.Context, first *int, after *string) (*value.Connection[*claim.Payout], error) {
	return paginate(first, after, func() ([]*claim.Payout, error) { return r.services.Claims.Payouts(ctx, caller(ctx)) },
		func(p *claim.Payout) int { return -p.Position })
}

func (r queryResolver) ClaimPayout(ctx context.Context, number string) (*claim.Payout, error) {
	if err := r.services.Claims.Configured(); err != nil {
		return nil, err
	}
	payouts, err := r.services.Claims.Payouts(ctx, caller(ctx))
	return firstOf(payouts, func(p *claim.Payout) bool { return p.Number == number }), err
}

func (r claimPayoutResolver) Lines(ctx context.Context, p *claim.Payout, first *int, after *string) (*value.Connection[*claim.PayoutLine], error) {
	return paginate(first, after, func() ([]*claim.PayoutLine, error) {
		return fetchList(ctx, r.services.Claims.PayoutLines(p), func(line claim.PayoutLine, _ value.Freshness) *claim.PayoutLine { return &line })
	}, func(line *claim.PayoutLine) int { return line.Position })
}

func (r claimPayoutLineResolver) Claim(ctx context.Context, line *claim.PayoutLine) (*claim.Claim, error) {
	return r.claimOfFile(ctx, line.FileNumber)
}
