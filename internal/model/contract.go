package model

import (
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of contract.graphqls.
type (
	Contract           = contract.Contract
	ContractFilter     = contract.Filter
	ContractOrder      = contract.Order
	ContractStatus     = contract.Status
	ContractConnection = value.Connection[contract.Contract]
	ContractEdge       = value.Edge[contract.Contract]
	ContractPayload    struct{ Outcome }
)
