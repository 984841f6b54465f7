package sim

import (
	"maps"
	"slices"
)

// The vendor's functions. Beside each write is its key in the ledger, made of
// the values as they were sent. An "account" is the IBAN or else
// "bankCode-accountNumber"; "params" is "key=value,key=value", sorted by key.
const (
	OpResetTest           = "resetTest"      // ""
	OpCustomerCreate      = "customerCreate" // customerId
	OpCustomerSet         = "customerSet"    // customerId/params
	OpCustomerGet         = "customerGet"
	OpBankAccountSet      = "bankaccountSet" // customerId/account
	OpBankAccountGet      = "bankaccountGet"
	OpBankCheck           = "bankCheck"
	OpBankAccountCheck    = "bankaccountCheck"
	OpBankAccountBar      = "bankaccountBar" // account/barStatus
	OpAddressSet          = "addressSet"     // customerId/street/zip/city
	OpAddressGet          = "addressGet"
	OpContactDataSet      = "contactDataSet" // customerId/email/phone/mobile
	OpContactDataGet      = "contactDataGet"
	OpSessionCreate       = "sessionCreate" // sessionId
	OpSessionSet          = "sessionSet"    // sessionId/params
	OpSessionGet          = "sessionGet"
	OpSessionApprove      = "sessionApprove" // sessionId
	OpSessionList         = "sessionList"
	OpSessionChargeTest   = "sessionChargeTest"   // ""
	OpSessionReverseTest  = "sessionReverseTest"  // sessionId
	OpSessionRechargeTest = "sessionRechargeTest" // sessionId/amount, with 0 for none
	OpSessionRefund       = "sessionRefund"       // sessionId/amount
	OpTransactionCreate   = "transactionCreate"   // sessionId/amount/description
	OpTransactionList     = "transactionList"
	OpTransactionGet      = "transactionGet"
)

// action is what a function does once all its parameters have proved valid. It
// runs under the lock.
type action func() *refusal

// functions read their parameters, and return what to do with them.
var functions = map[string]func(*Environment, *call) action{
	OpResetTest:           (*Environment).resetTest,
	OpCustomerCreate:      (*Environment).customerCreate,
	OpCustomerSet:         (*Environment).customerSet,
	OpCustomerGet:         (*Environment).customerGet,
	OpBankAccountSet:      (*Environment).bankAccountSet,
	OpBankAccountGet:      (*Environment).bankAccountGet,
	OpBankCheck:           (*Environment).bankCheck,
	OpBankAccountCheck:    (*Environment).bankAccountCheck,
	OpBankAccountBar:      (*Environment).bankAccountBar,
	OpAddressSet:          (*Environment).addressSet,
	OpAddressGet:          (*Environment).addressGet,
	OpContactDataSet:      (*Environment).contactDataSet,
	OpContactDataGet:      (*Environment).contactDataGet,
	OpSessionCreate:       (*Environment).sessionCreate,
	OpSessionSet:          (*Environment).sessionSet,
	OpSessionGet:          (*Environment).sessionGet,
	OpSessionApprove:      (*Environment).sessionApprove,
	OpSessionList:         (*Environment).sessionList,
	OpSessionChargeTest:   (*Environment).sessionChargeTest,
	OpSessionReverseTest:  (*Environment).sessionReverseTest,
	OpSessionRechargeTest: (*Environment).sessionRechargeTest,
	OpSessionRefund:       (*Environment).sessionRefund,
	OpTransactionCreate:   (*Environment).transactionCreate,
	OpTransactionList:     (*Environment).transactionList,
	OpTransactionGet:      (*Environment).transactionGet,
}

// Operations returns the names of all functions, sorted.
func Operations() []string { return slices.Sorted(maps.Keys(functions)) }
