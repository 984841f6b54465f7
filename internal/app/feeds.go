package app

import (
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/platform/feed"
)

// newFeeds comes after the vendors, whose watchers it observes.
func (a *App) newFeeds() *feed.Service {
	a.watchers = append(a.watchers, feed.Purger())
	return feed.NewService(a.Log, a.Operations, a.watchers, claim.Replays(), credit.Replays())
}
