package model

import (
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of operation.graphqls.
type (
	Operation            = operation.Operation
	OperationStatus      = operation.Status
	OperationProgress    = operation.Progress
	OperationAttempt     = operation.Attempt
	AttemptOutcome       = operation.Outcome
	OperationSettlement  = operation.Settlement
	Resolution           = operation.Resolution
	OperationFilter      = operation.Filter
	OperationOrder       = operation.Order
	RetryOperationInput  = operation.RetryInput
	SettleOperationInput = operation.SettleInput
	CancelOperationInput = operation.CancelInput
	OperationConnection  = value.Connection[*operation.Operation]
	OperationEdge        = value.Edge[*operation.Operation]
	OperationPayload     struct{ Outcome }
	UserError            = value.UserError
	UserErrorCode        = value.UserErrorCode
)

// Payload is the answer of any mutation.
type Payload interface{ SubjectID() value.ID }

// Outcome is what all payloads have. Their object is a resolver, so that it is
// read only if it was selected.
type Outcome struct {
	Operation  *operation.Operation
	UserErrors []value.UserError
}

// SubjectID names the mutation's object, or is "" where the input was refused.
func (o Outcome) SubjectID() value.ID {
	if o.Operation == nil {
		return ""
	}
	return o.Operation.SubjectID
}

// AsOutcome returns the part that all payloads have.
func (o Outcome) AsOutcome() Outcome { return o }
