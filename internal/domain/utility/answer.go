package utility

import (
	"errors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// writeResult is the stored output of a write to Schleupen.
type writeResult struct {
	schleupen.Reference
	Keys           keys             `json:"keys,omitzero"`
	ContractNumber string           `json:"contractNumber,omitzero"`
	MarketMessages []*MarketMessage `json:"marketMessages,omitzero"`
}

// record stores the result of a call. The write is pending if Schleupen names a status to follow.
func (a *writeResult) record(reference schleupen.Reference, err error) (operation.Verdict, error) {
	if failure, ok := errors.AsType[*connectors.Error](err); ok {
		failure.Message = value.MaskNumbers(failure.Message)
	}
	if err != nil {
		return operation.Undecided, err
	}
	*a = writeResult{Reference: reference, Keys: a.Keys}
	if reference.StatusID != "" {
		return operation.Pending, nil
	}
	return operation.Done, nil
}
