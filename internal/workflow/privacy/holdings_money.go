package privacy

import "github.com/stadttor/stadttor/internal/platform/db"

var moneyHoldings = []holding{
	{table: "debt_payments", rows: own},
	// The books are kept for the legal period, under the anonymous person.
	{table: "ledger_entries", rows: own, blank: `note = NULL`},
	{table: "debts", rows: own, blank: `archived = TRUE, dispute = 'null', invoice_number = NULL, invoice_id = NULL, watched = FALSE, invoice_due = FALSE`},
	{table: "ledger_recoveries", rows: own},
	{table: "debit_notifications", rows: childRows("vendor_key", "debit_sessions", "vendor_key", own)},
	{table: "debit_run_invoices", rows: own},
	{table: "debit_transactions", rows: childRows("session_id", "debit_sessions", "id", own)},
	{table: "debit_sessions", rows: own},
	{table: "debit_imports", rows: own},

	{table: "claim_inbox", rows: childRows("file_number", "claims", "file_number", own)},
	{table: "claim_inbox", rows: filtered(childRows("invoice_number", "claims", "invoice_number", own), db.Where("file_number IS NULL"))},
	{table: "claim_status_changes", rows: childRows("file_number", "claims", "file_number", own)},
	{table: "claim_sent_messages", rows: childRows("claim_id", "claims", "id", own)},
	{table: "claims", rows: own},
}
