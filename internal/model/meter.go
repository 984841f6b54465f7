package model

import (
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of meter.graphqls.
type (
	Meter                   = utility.Meter
	MeterRegister           = utility.Register
	MeterReading            = utility.Reading
	MeterReadingStatus      = utility.ReadingStatus
	MarketRole              = utility.MarketRole
	RegisterValueInput      = utility.RegisterValue
	SubmitMeterReadingInput = utility.SubmitReadingInput
	MeterReadingConnection  = value.Connection[*utility.Reading]
	MeterReadingEdge        = value.Edge[*utility.Reading]
	MeterPayload            struct{ Outcome }
)
