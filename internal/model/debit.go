package model

import (
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of debit.graphqls.
type (
	DebitSession                   = debit.Session
	DebitStatus                    = debit.Status
	DebitTransaction               = debit.Transaction
	DebitTransactionKind           = debit.TransactionKind
	CreateDebitSessionInput        = debit.CreateInput
	ApproveDebitSessionInput       = debit.ApproveInput
	DebitAdvanceNotice             = debit.AdvanceNotice
	DebitSequence                  = debit.Sequence
	DebitRecurrence                = debit.Recurrence
	DebitOptionsInput              = debit.CreateOptions
	DebitParameter                 = debit.Parameter
	DebitParameterInput            = debit.ParameterInput
	BookDebitTransactionInput      = debit.BookInput
	SetDebitSessionParametersInput = debit.SessionParametersInput
	DebitSessionConnection         = value.Connection[*debit.Session]
	DebitSessionEdge               = value.Edge[*debit.Session]
	DebitSessionPayload            struct{ Outcome }
)

// The types of debit_analysis.graphqls.
type (
	DebitSessionFilter = debit.Filter
	DebitSessionOrder  = debit.Order
	DebitGrouping      = debit.Grouping
	DebitTotal         = debit.Total
)

// The types of debit_customer.graphqls.
type (
	DebitCustomer                   = debit.Customer
	DebitCustomerAccount            = debit.CustomerAccount
	DebitCustomerAddress            = debit.CustomerAddress
	DebitCustomerContact            = debit.CustomerContact
	DebitAccountCheck               = debit.AccountCheck
	SetDebitCustomerParametersInput = debit.CustomerParametersInput
	SetDebitCustomerContactInput    = debit.ContactInput
	SyncDebitCustomerInput          = debit.SyncInput
	SetDebitAccountBarredInput      = debit.BarInput
)

// The types of debit_testmode.graphqls.
type (
	DebitTestScopeInput  = debit.TestScopeInput
	DebitReturnReason    = debit.ReturnReason
	ReturnTestDebitInput = debit.ReturnTestInput
	RepayTestDebitInput  = debit.RepayTestInput
)
