package model

import (
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of parking.graphqls.
type (
	ParkingContract                          = parking.Contract
	ParkingContractDetails                   = parking.Details
	ParkingAddress                           = parking.Address
	ParkingPaymentMethod                     = parking.PaymentMethod
	ParkingFreeFacility                      = parking.FreeFacility
	ParkingPeriod                            = parking.Period
	CreateParkingContractInput               = parking.CreateContractInput
	UpdateParkingContractInput               = parking.UpdateContractInput
	SetParkingContractBlockedInput           = parking.SetContractBlockedInput
	SetParkingContractMarkedForDeletionInput = parking.MarkContractInput
	DeleteParkingContractInput               = parking.ContractRef
	ParkingFreeFacilityInput                 = parking.FreeFacility
	AddParkingFreeFacilitiesInput            = parking.AddFreeFacilitiesInput
	ClearParkingFreeFacilitiesInput          = parking.ContractRef
)

// The types of parking_consumer.graphqls.
type (
	ParkingConsumer                          = parking.Consumer
	ParkingConsumerConnection                = value.Connection[*parking.Consumer]
	ParkingConsumerEdge                      = value.Edge[*parking.Consumer]
	ParkingCardType                          = parking.CardType
	ParkingPresenceCheck                     = parking.PresenceCheck
	CreateParkingConsumerInput               = parking.CreateConsumerInput
	UpdateParkingConsumerInput               = parking.UpdateConsumerInput
	SetParkingConsumerBlockedInput           = parking.SetBlockedInput
	NeutraliseParkingConsumerInput           = parking.ConsumerRef
	SetParkingConsumerMarkedForDeletionInput = parking.MarkConsumerInput
	DeleteParkingConsumerInput               = parking.ConsumerRef
	ParkingConsumerPayload                   struct{ Outcome }
)

// The types of parking_invoice.graphqls.
type (
	ParkingInvoice                = parking.Invoice
	ParkingInvoiceConnection      = value.Connection[*parking.Invoice]
	ParkingInvoiceEdge            = value.Edge[*parking.Invoice]
	ParkingInvoiceStatus          = parking.InvoiceStatus
	ParkingInvoiceObstacle        = parking.Obstacle
	ParkingAccountEntry           = parking.AccountEntry
	ParkingAccountEntryConnection = value.Connection[*parking.AccountEntry]
	ParkingAccountEntryEdge       = value.Edge[*parking.AccountEntry]
)

// The types of parking_sale.graphqls.
type (
	ParkingSale                  = parking.Sale
	ParkingSaleConnection        = value.Connection[*parking.Sale]
	ParkingSaleEdge              = value.Edge[*parking.Sale]
	ParkingSalesExport           = parking.Export
	ParkingSalesExportConnection = value.Connection[*parking.Export]
	ParkingSalesExportEdge       = value.Edge[*parking.Export]
	ParkingVatType               = parking.VATType
	ParkingSaleInput             = parking.SaleInput
	BookParkingSalesInput        = parking.BookSalesInput
	TakeParkingSalesInput        = parking.TakeSalesInput
	SetParkingSalesExportedInput = parking.MarkSalesInput
	ParkingSalesExportPayload    struct{ Outcome }
)

// The types of parking_transaction.graphqls.
type (
	ParkingTransaction           = parking.Transaction
	ParkingTransactionConnection = value.Connection[*parking.Transaction]
	ParkingTransactionEdge       = value.Edge[*parking.Transaction]
	ParkingTransactionType       = parking.TransactionType
	ParkingPassageInput          = parking.Passage
	BookParkingStayInput         = parking.BookStayInput
)

// The types of parking_catalogue.graphqls.
type (
	ParkingProfile         = parking.Profile
	ParkingProfileVersion  = parking.ProfileVersion
	ParkingProfileFacility = parking.ProfileFacility
	ParkingTemplate        = parking.Template
	ParkingSystem          = parking.System
)

// The types of parking_search.graphqls.
type (
	UnlinkedParkingContract           = parking.UnlinkedContract
	UnlinkedParkingContractConnection = value.Connection[*parking.UnlinkedContract]
	UnlinkedParkingContractEdge       = value.Edge[*parking.UnlinkedContract]
	ParkingConsumerMatch              = parking.ConsumerMatch
	ParkingConsumerMatchConnection    = value.Connection[*parking.ConsumerMatch]
	ParkingConsumerMatchEdge          = value.Edge[*parking.ConsumerMatch]
	ParkingInvoiceMatch               = parking.InvoiceMatch
	ParkingInvoiceMatchConnection     = value.Connection[*parking.InvoiceMatch]
	ParkingInvoiceMatchEdge           = value.Edge[*parking.InvoiceMatch]
	ParkingContractFilter             = parking.ContractFilter
	ParkingConsumerFilter             = parking.ConsumerFilter
	ParkingInvoiceFilter              = parking.InvoiceFilter
	LinkParkingContractInput          = parking.LinkInput
	UnlinkParkingContractInput        = parking.ContractRef
)

// The types of parking_job.graphqls.
type (
	ParkingJob                  = parking.Job
	ParkingJobConnection        = value.Connection[*parking.Job]
	ParkingJobEdge              = value.Edge[*parking.Job]
	ParkingJobType              = parking.JobType
	ParkingJobStatus            = parking.JobStatus
	ParkingBatch                = parking.Batch
	ParkingBatchError           = parking.BatchError
	ParkingBatchStatus          = parking.BatchStatus
	ParkingErrorHandling        = parking.ErrorHandling
	ParkingJobFilter            = parking.JobFilter
	InvoiceParkingContractInput = parking.InvoiceContractInput
	StartParkingInvoiceRunInput = parking.StartInvoiceRunInput
	NewParkingContractInput     = parking.NewContractInput
	NewParkingConsumerInput     = parking.NewConsumerInput
	ImportParkingContractsInput = parking.ImportContractsInput
	ImportParkingConsumersInput = parking.ImportConsumersInput
)
