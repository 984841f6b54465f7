package model

import (
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

// The types of account.graphqls.
type (
	Balance                   = ledger.Balance
	BalanceItem               = ledger.BalanceItem
	Debt                      = ledger.Debt
	DebtStage                 = ledger.Stage
	DebtDispute               = ledger.Dispute
	PayInvoiceInput           = ledger.PayInvoiceInput
	HandOverToCollectionInput = ledger.HandOverInput
	SubmitClaimInput          = ledger.SubmitClaimInput
	SetDebtDisputedInput      = ledger.SetDisputedInput
	DebtPayload               struct{ Outcome }
)

// The types of account_ledger.graphqls.
type (
	LedgerEntry       = ledger.Entry
	LedgerEntryKind   = ledger.EntryKind
	PayDebtInput      = ledger.PayDebtInput
	RefundDebitInput  = debit.RefundInput
	WriteOffDebtInput = ledger.WriteOffInput
	AssignCreditInput = ledger.AssignCreditInput
	LinkClaimInput    = ledger.LinkClaimInput
)

// The types of account_payments.graphqls.
type (
	UnbookedPayment           = ledger.Payment
	UnbookedPaymentReason     = ledger.Reason
	UnbookedPaymentConnection = value.Connection[*ledger.Payment]
	UnbookedPaymentEdge       = value.Edge[*ledger.Payment]
	CloseUnbookedPaymentInput = ledger.ClosePaymentInput
	UnbookedPaymentPayload    struct{ Outcome }
)
