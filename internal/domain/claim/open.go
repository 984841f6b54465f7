package claim

import (
	"context"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// OpenAmounts returns what is left to pay on each claim, or why that is not known.
// That is mediaFinanz's account, through the cache, also where collection has
// ended. A claim that is still on its way counts in full, a rejected one not at all.
func (s *Service) OpenAmounts(ctx context.Context, list ...*Claim) map[value.ID]cache.Result[value.Money] {
	open := make(map[value.ID]cache.Result[value.Money], len(list))
	var files []File
	for _, c := range list {
		switch file, known := c.File(); {
		case !known:
			open[c.ID] = cache.Result[value.Money]{Fact: cache.Fact[value.Money]{Value: c.Outstanding, AsOf: c.UpdatedAt}}
		case s.client == nil:
			open[c.ID] = cache.Result[value.Money]{Err: s.Configured()}
		default:
			files = append(files, file)
		}
	}
	for file, account := range s.accounts.GetMany(ctx, files) {
		amount := cache.Fact[value.Money]{Value: value.OrZero(account.Value).Outstanding, AsOf: account.AsOf, Stale: account.Stale}
		open[file.claimID] = cache.Result[value.Money]{Fact: amount, Err: account.Err}
	}
	return open
}
