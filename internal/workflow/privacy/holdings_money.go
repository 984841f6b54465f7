package privacy

import "github.com/stadttor/stadttor/internal/platform/db"

var moneyHoldings = []holding{
	{table: "debt_payments", rows: own},
	{table: "debts", rows: own},
	{table: "debit_sessions", rows: own},
	{table: "debit_imports", rows: own},

	{table: "claim_inbox", rows: under("file_number", "claims", "file_number", own)},
	{table: "claim_inbox", rows: both(under("invoice_number", "claims", "invoice_number", own), db.Where("file_number IS NULL"))},
	{table: "claim_status_changes", rows: under("file_number", "claims", "file_number", own)},
	{table: "claim_sent_messages", rows: under("claim_id", "claims", "id", own)},
	{table: "claims", rows: own},
}
