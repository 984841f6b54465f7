package privacy

var filesHoldings = []holding{
	{table: "bills", rows: own},
	{table: "import_agreements", rows: own},
	{table: "imported_changes", rows: own},
}
