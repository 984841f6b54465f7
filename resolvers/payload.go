package resolvers

import (
	"errors"

	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// payload answers a mutation. What the caller can mend becomes userErrors; any
// other error stays one.
func payload[P ~struct{ model.PayloadBase }](op *operation.Operation, err error) (*P, error) {
	if refusal, ok := errors.AsType[value.UserErrors](err); ok {
		return &P{PayloadBase: model.PayloadBase{UserErrors: refusal}}, nil
	}
	if err != nil {
		return nil, err
	}
	return &P{PayloadBase: model.PayloadBase{Operation: op, UserErrors: op.Errors}}, nil
}
