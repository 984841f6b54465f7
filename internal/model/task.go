package model

import (
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of task.graphqls.
type (
	Task             = task.Task
	TaskKind         = task.Kind
	TaskDecision     = task.Decision
	TaskFilter       = task.Filter
	TaskConnection   = value.Connection[*task.Task]
	TaskEdge         = value.Edge[*task.Task]
	DecideTasksInput = operation.DecideInput
)
