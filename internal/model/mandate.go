package model

import (
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of mandate.graphqls.
type (
	PastMandate           = person.PastMandate
	MandateEnding         = person.MandateEnding
	RecordMandateInput    = person.RecordMandateInput
	RevokeMandateInput    = person.RevokeMandateInput
	PastMandateConnection = value.Connection[*person.PastMandate]
	PastMandateEdge       = value.Edge[*person.PastMandate]
)
