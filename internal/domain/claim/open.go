package claim

import (
	"context"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Accounts returns the claims' accounts through the cache, or why they are not known.
// It leaves out the claims that mediaFinanz is not known to have.
func (s *Service) Accounts(ctx context.Context, list ...*Claim) map[value.ID]cache.Result[*Account] {
	accounts := make(map[value.ID]cache.Result[*Account], len(list))
	var files []File
	for _, c := range list {
		switch file, known := c.File(); {
		case !known:
		case s.client == nil:
			accounts[c.ID] = cache.Result[*Account]{Err: s.Configured()}
		default:
			files = append(files, file)
		}
	}
	for file, account := range s.accounts.GetMany(ctx, files) {
		accounts[file.claimID] = account
	}
	return accounts
}
