package app

import (
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/platform/feed"
)

// wireFeeds comes after the vendors, whose watchers it observes.
func (a *App) wireFeeds() {
	a.Feeds = feed.NewService(a.Log, a.Operations, a.watchers, claim.Replays(), credit.Replays())
	a.watchers = append(a.watchers, feed.Purger())
}
