package model

import "github.com/stadttor/stadttor/internal/platform/feed"

// ReplayFeedEntryInput is the input of feed.graphqls.
type ReplayFeedEntryInput = feed.ReplayInput
