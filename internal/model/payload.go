package model

import (
	"time"

	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Payload is the answer of any mutation.
type Payload interface{ SubjectID() value.ID }

// PayloadBase is what all payloads have. Their object is a resolver, so that it is
// read only if it was selected.
type PayloadBase struct {
	Operation  *operation.Operation
	UserErrors []value.UserError
}

// SubjectID names the mutation's object, or is "" where the input was refused.
func (o PayloadBase) SubjectID() value.ID {
	if o.Operation == nil {
		return ""
	}
	return o.Operation.SubjectID
}

// Base returns the part that all payloads have.
func (o PayloadBase) Base() PayloadBase { return o }

// ActivationCodePayload has no operation, since the journal would keep the code.
type ActivationCodePayload struct {
	PayloadBase
	Code      *string
	ExpiresAt *time.Time
}
