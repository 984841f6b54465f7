package model

import (
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/audit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/privacy"
)

// The types of privacy.graphqls and audit.graphqls.
type (
	PersonExport         = privacy.Export
	PersonErasure        = person.Erasure
	ErasePersonInput     = privacy.EraseInput
	AuditEntry           = audit.Entry
	AuditAction          = audit.Action
	AuditOutcome         = audit.Outcome
	AuditFilter          = audit.Filter
	AuditEntryConnection = value.Connection[*audit.Entry]
	AuditEntryEdge       = value.Edge[*audit.Entry]
)
