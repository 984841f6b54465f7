package model

import (
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/health"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/workflow/debitrun"
	"github.com/stadttor/stadttor/internal/workflow/declaration"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
	"github.com/stadttor/stadttor/internal/workflow/moving"
	"github.com/stadttor/stadttor/internal/workflow/privacy"
	"github.com/stadttor/stadttor/internal/workflow/vendorkey"
)

// The types that cannot be found by their GraphQL name.
type (
	BookClaimPaymentInput = claim.DirectPaymentInput
	SendClaimMessageInput = claim.MessageInput

	Contract       = contract.Contract
	ContractFilter = contract.Filter

	ChangeCreditreformPasswordInput = credit.ChangePasswordInput
	CreditCompanySearch             = credit.SearchResult
	CreditCompanySearchInput        = credit.SearchInput
	CreditMonitoringGoal            = credit.Goal
	CreditReportContent             = credit.Content
	CreditReportFilter              = credit.Filter
	CreditReportLanguage            = credit.Language
	CreditReportOrder               = credit.Order
	CreditReportStatus              = credit.Status
	CreditTrafficLight              = credit.Light
	CreditreformAccount             = credit.Account
	LegitimateInterest              = credit.Interest
	OrderCreditReportInput          = credit.OrderInput

	ApproveDebitSessionInput        = debit.ApproveInput
	BookDebitTransactionInput       = debit.BookInput
	CreateDebitSessionInput         = debit.CreateInput
	DebitOptionsInput               = debit.CreateOptions
	DebitSessionFilter              = debit.Filter
	DebitSessionOrder               = debit.Order
	SetDebitAccountBarredInput      = debit.BarInput
	SetDebitCustomerContactInput    = debit.ContactInput
	SetDebitCustomerParametersInput = debit.CustomerParametersInput
	SetDebitSessionParametersInput  = debit.SessionParametersInput
	SyncDebitCustomerInput          = debit.SyncInput

	DebitRun              = debitrun.Run
	DebitRunInvoice       = debitrun.Invoice
	DebitRunInvoiceStatus = debitrun.InvoiceStatus
	DebitRunPreview       = debitrun.Preview
	DebitRunReason        = debitrun.Reason
	DebitRunStatus        = debitrun.Status
	DebitRunTotal         = debitrun.Total
	StartDebitRunInput    = debitrun.StartInput
	StopDebitRunInput     = debitrun.StopInput

	DeclarantInput          = declaration.Declarant
	Declaration             = declaration.Declaration
	DeclareTerminationInput = declaration.TerminationInput
	DeclareWithdrawalInput  = declaration.WithdrawalInput
	TerminationTiming       = declaration.Timing

	Change = event.Change

	VendorStatus = health.Status

	CloseUnbookedPaymentInput = ledger.ClosePaymentInput
	Debt                      = ledger.Debt
	DebtDispute               = ledger.Dispute
	DebtStage                 = ledger.Stage
	HandOverToCollectionInput = ledger.HandOverInput
	LinkClaimInput            = ledger.LinkClaimInput
	SetDebtDisputedInput      = ledger.SetDisputedInput
	SubmitClaimInput          = ledger.SubmitClaimInput
	UnbookedPayment           = ledger.Payment
	UnbookedPaymentReason     = ledger.Reason
	WriteOffDebtInput         = ledger.WriteOffInput

	IssueActivationCodeInput   = login.IssueCodeInput
	RedeemActivationCodeInput  = login.RedeemInput
	RegisterMeInput            = login.RegisterInput
	RequestActivationCodeInput = login.RequestCodeInput
	UnlinkLoginInput           = login.LinkInput

	FinalReadingInput = moving.FinalReading
	MoveHouseInput    = moving.MoveInput
	NewSupplyInput    = moving.NewSupply

	AttemptOutcome   = operation.Outcome
	DecideTasksInput = operation.DecideInput
	Operation        = operation.Operation

	ClearParkingFreeFacilitiesInput          = parking.ContractRef
	DeleteParkingConsumerInput               = parking.ConsumerRef
	DeleteParkingContractInput               = parking.ContractRef
	LinkParkingContractInput                 = parking.LinkInput
	NeutraliseParkingConsumerInput           = parking.ConsumerRef
	ParkingContractDetails                   = parking.Details
	ParkingFreeFacilityInput                 = parking.FreeFacility
	ParkingInvoiceObstacle                   = parking.Obstacle
	ParkingPassageInput                      = parking.Passage
	ParkingSalesExport                       = parking.Export
	ParkingVatType                           = parking.VATType
	SetParkingConsumerBlockedInput           = parking.SetBlockedInput
	SetParkingConsumerMarkedForDeletionInput = parking.MarkConsumerInput
	SetParkingContractMarkedForDeletionInput = parking.MarkContractInput
	SetParkingSalesExportedInput             = parking.MarkSalesInput
	UnlinkParkingContractInput               = parking.ContractRef

	Address          = person.Address
	ClerkInput       = person.Clerk
	MarketingConsent = person.Consent
	UtilityAddress   = person.AddressInput
	VendorLink       = person.Link

	ErasePersonInput = privacy.EraseInput
	PersonExport     = privacy.Export

	BankAccountAssignment         = utility.Assignment
	BankAccountDirection          = utility.Direction
	BankAccountLetterInput        = utility.LetterInput
	BankAccountPurpose            = utility.Purpose
	BillingFieldInput             = utility.BillingField
	BillingMeasure                = utility.Measure
	ConsumptionInterval           = utility.Interval
	InstalmentCalculation         = utility.Calculation
	InvoiceRecipientInput         = utility.Recipient
	MeterReading                  = utility.Reading
	MeterReadingStatus            = utility.ReadingStatus
	MeterRegister                 = utility.Register
	PreviousSupplierInput         = utility.PreviousSupplier
	RegisterValueInput            = utility.RegisterValue
	RemoveBillingUnitMeasureInput = utility.RemoveMeasureInput
	RemovePaymentBlockInput       = utility.BookingInput
	RemoveSupplyPointOwnerInput   = utility.RemoveOwnerInput
	SetBillingUnitMeasureInput    = utility.SetMeasureInput
	SetBillingUnitNoteInput       = utility.SetNoteInput
	SetSupplyPointOwnerInput      = utility.SetOwnerInput
	SubmitMeterReadingInput       = utility.SubmitReadingInput

	LinkVendorKeyInput   = vendorkey.LinkInput
	UnlinkVendorKeyInput = vendorkey.UnlinkInput
)
