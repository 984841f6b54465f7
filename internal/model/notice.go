package model

import (
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/notice"
)

// The types of notice.graphqls.
type (
	Notice           = notice.Notice
	NoticeKind       = notice.Kind
	NoticeConnection = value.Connection[*notice.Notice]
	NoticeEdge       = value.Edge[*notice.Notice]
)
