package resolvers

import (
	"errors"

	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// payload builds a mutation's payload. An error that the caller can correct goes
// into userErrors, and any other is returned.
func payload[P ~struct{ model.PayloadBase }](op *operation.Operation, err error) (*P, error) {
	if refusal, ok := errors.AsType[value.UserErrors](err); ok {
		return &P{PayloadBase: model.PayloadBase{UserErrors: refusal}}, nil
	}
	if err != nil {
		return nil, err
	}
	return &P{PayloadBase: model.PayloadBase{Operation: op, UserErrors: op.Errors}}, nil
}
