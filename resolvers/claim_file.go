package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// fetchOfClaim gets mediaFinanz's data on a claim. It is null until mediaFinanz has the claim.
func fetchOfClaim[V any](ctx context.Context, c *claim.Claim, ref func(claim.File) cache.Ref[claim.File, V]) (none V, err error) {
	file, known := c.File()
	if !known {
		return none, nil
	}
	return fetchValue(ctx, ref(file))
}

func (r claimResolver) Account(ctx context.Context, c *claim.Claim) (*claim.Account, error) {
	return fetchOfClaim(ctx, c, r.services.Claims.Account)
}

func (r claimResolver) Freshness(ctx context.Context, c *claim.Claim) (*value.Freshness, error) {
	file, known := c.File()
	if !known {
		return nil, nil
	}
	freshness, err := fetchFreshness(ctx, r.services.Claims.Account(file))
	if err != nil {
		return nil, err
	}
	return r.services.Feeds.Freshness(ctx, value.MediaFinanz, freshness)
}

func (r claimResolver) Options(ctx context.Context, c *claim.Claim) ([]claim.Option, error) {
	return fetchOfClaim(ctx, c, r.services.Claims.Options)
}

func (r claimResolver) StatusDetails(ctx context.Context, c *claim.Claim) (*string, error) {
	details, err := fetchOfClaim(ctx, c, r.services.Claims.StatusDetails)
	return claim.TextShownTo(caller(ctx), details), err
}

func (r claimResolver) History(ctx context.Context, c *claim.Claim, first *int, after *string) (*value.Connection[*claim.HistoryEntry], error) {
	file, known := c.File()
	if !known {
		return nil, nil
	}
	return paginate(first, after, func() ([]*claim.HistoryEntry, error) {
		return fetchList(ctx, r.services.Claims.History(file), func(e claim.HistoryEntry, _ value.Freshness) *claim.HistoryEntry { return e.ShownTo(caller(ctx)) })
	}, func(e *claim.HistoryEntry) int { return e.Position })
}

func (r claimResolver) Messages(ctx context.Context, c *claim.Claim, first *int, after *string) (*value.Connection[*claim.Message], error) {
	file, known := c.File()
	if !known {
		return nil, nil
	}
	return paginate(first, after, func() ([]*claim.Message, error) {
		return fetchList(ctx, r.services.Claims.Messages(file), func(m claim.Message, _ value.Freshness) *claim.Message { return m.ShownTo(caller(ctx)) })
	}, func(m *claim.Message) int { return m.Position })
}

func (r queryResolver) ClaimInbox(ctx context.Context, first *int, after *string) (*value.Connection[*claim.InboxMessage], error) {
	return list(ctx, r.services.Claims.Inbox, first, after)
}

func (r *Resolver) claimOfFile(ctx context.Context, fileNumber string) (*claim.Claim, error) {
	return loadThrough(ctx, loaderKey{name: "claimOfFile"}, fileNumber, func(ctx context.Context, numbers []string) (map[string]*claim.Claim, error) {
		return r.services.Claims.ByFileNumbers(ctx, caller(ctx), numbers)
	})
}

func (r claimInboxMessageResolver) Claim(ctx context.Context, m *claim.InboxMessage) (*claim.Claim, error) {
	return r.claimOfFile(ctx, value.OrZero(m.FileNumber))
}
