package model

import (
	"github.com/stadttor/stadttor/internal/domain/bill"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of bill.graphqls.
type (
	Bill           = bill.Bill
	BillConnection = value.Connection[*bill.Bill]
	BillEdge       = value.Edge[*bill.Bill]
)
