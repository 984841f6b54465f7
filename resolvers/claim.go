package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) claim(ctx context.Context, id value.ID) (*claim.Claim, error) {
	return load(ctx, "claim", r.services.Claims.ByIDs, id)
}

func (r *Resolver) claimNode(ctx context.Context, id value.ID) (value.Node, error) {
	if id.Prefix() != claim.Prefix {
		return nil, nil
	}
	return asNode(r.claim(ctx, id))
}

func (r queryResolver) Claim(ctx context.Context, id value.ID) (*claim.Claim, error) {
	return byName(ctx, r.services.Claims.Configured(), r.claim, id)
}

func (r queryResolver) Claims(ctx context.Context, first *int, after *string, filter *claim.Filter, order claim.Order) (*value.Connection[*claim.Claim], error) {
	return listOrdered(ctx, r.services.Claims.List, filter, order, first, after)
}

func (r queryResolver) ClaimTotals(ctx context.Context, by claim.Grouping, filter *claim.Filter) ([]*claim.Total, error) {
	return r.services.Claims.Totals(ctx, caller(ctx), value.OrZero(filter), by)
}

func (r queryResolver) UnlinkedClaims(ctx context.Context, first *int, after *string) (*value.Connection[*claim.Unlinked], error) {
	return list(ctx, r.services.Claims.Unlinked, first, after)
}

func (r personResolver) Claims(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*claim.Claim], error) {
	return loadPage(ctx, "claims", r.services.Claims.OfPersons, p.ID, first, after)
}

func (r subscriptionResolver) ClaimUpdated(ctx context.Context, id value.ID) (<-chan *claim.Claim, error) {
	return follow(ctx, r.services.Log, r.services.Claims.Configured(), r.claim, id)
}

func (r claimPayloadResolver) Claim(ctx context.Context, p *model.ClaimPayload) (*claim.Claim, error) {
	return r.claim(ctx, p.SubjectID())
}

func (r claimResolver) Debtor(ctx context.Context, c *claim.Claim) (*person.Person, error) {
	return r.person(ctx, c.PersonID)
}
