package app

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/platform/feed"
)

// wireFeeds comes after the vendors, whose watchers it observes.
func (a *App) wireFeeds(ctx context.Context) (err error) {
	a.watchers = append(a.watchers, feed.Purger())
	a.Feeds, err = feed.NewService(ctx, a.Log, a.Operations, a.watchers, claim.Replays(), credit.Replays())
	return err
}
