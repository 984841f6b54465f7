package model

import (
	"time"

	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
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

// ActivationCodePayload has no operation, since the journal would keep the code.
type ActivationCodePayload struct {
	Outcome
	Code      *string
	ExpiresAt *time.Time
}
