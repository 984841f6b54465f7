package model

import (
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/utility"
)

// The types of consumption.graphqls and contract_term.graphqls.
type (
	Consumption         = utility.Consumption
	ConsumptionInterval = utility.Interval
	MoneyRange          = utility.MoneyRange
	ContractPeriod      = contract.Period
)
