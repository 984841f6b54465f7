package model

import (
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of billing.graphqls.
type (
	UtilityAddress                = person.AddressInput
	BillingUnit                   = utility.BillingUnit
	BankAccountDirection          = utility.Direction
	BankAccountPurpose            = utility.Purpose
	BankAccountAssignment         = utility.Assignment
	BillingMeasure                = utility.Measure
	SupplyPoint                   = utility.SupplyPoint
	PaymentBlock                  = utility.PaymentBlock
	SetInvoiceAddressInput        = utility.SetInvoiceAddressInput
	InvoiceRecipientInput         = utility.Recipient
	SetInvoiceRecipientInput      = utility.SetInvoiceRecipientInput
	BankAccountLetterInput        = utility.LetterInput
	AssignBankAccountInput        = utility.AssignBankAccountInput
	UnassignBankAccountInput      = utility.UnassignBankAccountInput
	SetBillingUnitNoteInput       = utility.SetNoteInput
	SetBillingUnitMeasureInput    = utility.SetMeasureInput
	RemoveBillingUnitMeasureInput = utility.RemoveMeasureInput
	SetSupplyPointOwnerInput      = utility.SetOwnerInput
	RemoveSupplyPointOwnerInput   = utility.RemoveOwnerInput
	SetPaymentBlockInput          = utility.SetPaymentBlockInput
	RemovePaymentBlockInput       = utility.BookingInput
	BillingUnitConnection         = value.Connection[*utility.BillingUnit]
	BillingUnitEdge               = value.Edge[*utility.BillingUnit]
	BillingUnitPayload            struct{ Outcome }
	SupplyPointPayload            struct{ Outcome }
)
