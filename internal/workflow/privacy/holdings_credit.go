package privacy

var deliveries = childRows("report_id", "credit_reports", "id", own)

var creditHoldings = []holding{
	// The row stays, so that a vendor's repeat of the entry is not stored again.
	{table: "feed_entries", rows: own, blank: `content = NULL, person_id = NULL`},
	{table: "credit_documents", rows: childRows("delivery_id", "credit_deliveries", "id", deliveries)},
	{table: "credit_deliveries", rows: deliveries},
	{table: "credit_mailbox", rows: childRows("reference_number", "credit_reports", "reference_number", own)},
	{table: "credit_reports", rows: own},
	{table: "credit_imports", rows: own},
}
