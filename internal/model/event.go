package model

import (
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of event.graphqls.
type (
	Event           = event.Event
	EventKind       = event.Kind
	EventConnection = value.Connection[*event.Event]
	EventEdge       = value.Edge[*event.Event]
)
