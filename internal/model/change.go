package model

import (
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of change.graphqls.
type (
	Change           = event.Change
	ChangeConnection = value.Connection[*event.Change]
	ChangeEdge       = value.Edge[*event.Change]
	RequestField     = operation.RequestField
)
