package model

import "github.com/stadttor/stadttor/internal/workflow/moving"

// The types of moving.graphqls.
type (
	MoveHouseInput    = moving.MoveInput
	FinalReadingInput = moving.FinalReading
	NewSupplyInput    = moving.NewSupply
	PlannedAddress    = moving.PlannedAddress
)
